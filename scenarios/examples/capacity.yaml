# yaml-language-server: $schema=../scenario.schema.json
# The cheapest fleet that keeps p99 under 200 ms all day, even with one server lost.
# Run: poolwright optimize capacity.yaml
model: pool
name: A fleet for the whole day
timeUnit: s
policy: random
servers: # cost is per hour
  - { name: small, count: { min: 0, max: 12 }, workers: 8, cost: 0.4 }
  - { name: large, count: { min: 0, max: 8 }, workers: 16, cost: 0.9 }
jobs: # rate is reads a second; work is the seconds that one takes
  - { name: search, rate: 400, work: 0.03 }
  - { name: catalog, rate: 300, work: 0.03 }
  - { name: carts, rate: 150, work: 0.03, writeRate: 30 }
  - { name: orders, rate: 80, work: 0.03, writeRate: 20 }
  - { name: reviews, rate: 60, work: 0.03 }
  - { name: reports, rate: 10, work: 0.03 }
profiles: capacity-day.csv # reads a second, every four hours
target: { percentiles: { 99: 0.2 }, afterLoss: server }
optimize: { search: servers, replicas: 4, effort: 0.3 }
