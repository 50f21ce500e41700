# yaml-language-server: $schema=../scenario.schema.json
# Delay, p99 and failure headroom of five services replicated over six unequal servers
# Run: poolwright evaluate pool.yaml
model: pool
name: Five services on six servers
timeUnit: s
policy: cancel-on-complete
servers: # rate: requests per second that a server handles
  - { name: east-big, rate: 400, zone: east }
  - { name: east, count: 2, rate: 200, zone: east }
  - { name: west-big, rate: 400, zone: west }
  - { name: west, count: 2, rate: 200, zone: west }
jobs: # rate: requests per second that arrive
  - { name: search, rate: 380, servers: [east-big, west-big] }
  - { name: feed, rate: 250, servers: [east-1, west-big] }
  - { name: profiles, rate: 190, servers: [east-big, west-1] }
  - { name: mail, rate: 150, servers: [east-2, west-2] }
  - { name: billing, rate: 70, servers: [east-2, west-1] }
include:
  percentiles: [50, 99]
  failures: server
