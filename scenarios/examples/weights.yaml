# yaml-language-server: $schema=../scenario.schema.json
# Six unequal servers with fixed links: what share of the traffic should each pair get?
# Run: poolwright optimize weights.yaml
model: pool
name: Traffic over six linked servers
timeUnit: s
policy: cancel-on-complete
servers: # jobs a second
  - { name: paris, rate: 300 }
  - { name: london, rate: 250 }
  - { name: berlin, rate: 200 }
  - { name: madrid, rate: 100 }
  - { name: rome, rate: 100 }
  - { name: lisbon, rate: 60 }
jobs:
  - { name: reports, rate: 90, servers: [berlin, rome] } # background traffic that cannot move
  - name: search
    rate: 560
    options: # weight is today's share; min and max bound the new one
      - { servers: [paris, london], weight: 0.2, max: 0.3 }
      - { servers: [paris, berlin], weight: 0.15 }
      - { servers: [london, berlin], weight: 0.1 }
      - { servers: [paris, madrid], weight: 0.1 }
      - { servers: [paris, rome], weight: 0.1 }
      - { servers: [london, lisbon], weight: 0.1 }
      - { servers: [madrid, rome], weight: 0.1 }
      - { servers: [madrid, lisbon], weight: 0.15, min: 0.05 }
optimize: { search: weights, objective: mean-response-time }
