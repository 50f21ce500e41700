# yaml-language-server: $schema=../scenario.schema.json
# What locality costs: a line, a ring and random assignment on 100 servers
# Run: poolwright compare locality.yaml
#
# Bonald, Comte and Mathieu, "Performance of Balanced Fairness in Resource Pools: A Recursive Approach", section 6.2.
# The paper plots the mean service rate, which is 1 / the mean response time.
model: pool
name: Line, ring and random on 100 servers
servers: 100
load: 0.9
candidates:
  - { name: line, topology: { shape: line, degree: 10 } }
  - { name: ring, topology: { shape: ring, degree: 10 } }
  - { name: random, topology: { shape: random, degree: 10 } }
