# yaml-language-server: $schema=../scenario.schema.json
# Re-place 24 shards on 9 unequal servers in 3 zones, in at most 10 moves.
# Run: poolwright optimize placement.yaml
model: pool
name: Shards of a shop's database
policy: random # a request goes to either copy
timeUnit: s # all rates are requests a second
servers:
  - { name: big-a, rate: 1500, zone: a, storage: 1400 GB }
  - { name: big-b, rate: 1500, zone: b, storage: 1400 GB }
  - { name: mid-c, rate: 1000, zone: c, storage: 1000 GB }
  - { name: a, count: 2, rate: 500, zone: a, storage: 700 GB }
  - { name: b, count: 2, rate: 500, zone: b, storage: 700 GB }
  - { name: c, count: 2, rate: 500, zone: c, storage: 700 GB }
jobs: shards.csv # each shard's rate, size and current servers
optimize:
  search: placement
  replicas: 2
  spread: zone
  maxMoves: 10
