version: 1
model: pool
name: Traffic over six linked servers
timeUnit: s
policy: cancel-on-complete
servers:
  - {name: paris, rate: 300}
  - {name: london, rate: 250}
  - {name: berlin, rate: 200}
  - {name: madrid, rate: 100}
  - {name: rome, rate: 100}
  - {name: lisbon, rate: 60}
jobs:
  - {name: reports, rate: 90, servers: [berlin, rome]}
  - name: search
    rate: 560
    options:
      - {servers: [paris, london], weight: 0.28956276354404514, max: 0.3}
      - {servers: [paris, berlin], weight: 0.14173799856547786}
      - {servers: [london, berlin], weight: 0.18428115206685278}
      - {servers: [paris, madrid], weight: 0.15753438800729855}
      - {servers: [paris, rome], weight: 0.08257032831686999}
      - {servers: [london, lisbon], weight: 0.081757716290053}
      - {servers: [madrid, rome], weight: 0.012555653209402847}
      - {servers: [madrid, lisbon], weight: 0.05, min: 0.05}
optimize:
  search: weights
  objective: mean-response-time
