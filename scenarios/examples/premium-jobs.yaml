# yaml-language-server: $schema=../scenario.schema.json
# Premium jobs on 12 servers and regular ones on 6: how much faster are they, alone and mixed?
# Run: poolwright compare premium-jobs.yaml
#
# Bonald, Comte and Mathieu, "Performance of Balanced Fairness in Resource Pools: A Recursive Approach", section 6.1.
# The paper plots the mean service rate, which is 1 / the mean response time.
model: pool
name: Premium and regular jobs on 100 servers
servers: 100
load: 0.9
loads: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99]
candidates:
  - { name: regular only, topology: { shape: random, degree: 6 } }
  - { name: premium only, topology: { shape: random, degree: 12 } }
  - name: mixed
    topology:
      shape: random
      types:
        - { name: regular, share: 0.5, degree: 6 }
        - { name: premium, share: 0.5, degree: 12 }
