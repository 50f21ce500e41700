# yaml-language-server: $schema=../scenario.schema.json
# Three generations of web servers behind a load balancer: which weights serve the whole day?
# Run: poolwright optimize load-balancer.yaml
model: pool
name: Load-balancer weights for a mixed fleet
timeUnit: s
policy: random
servers: # rate is the work that all its workers do in a second
  - { name: new, count: 2, workers: 16, rate: 24 }
  - { name: mid, count: 2, workers: 8, rate: 8 }
  - { name: old, workers: 8, rate: 5 }
jobs: # work is a request's seconds on a worker of a mid server
  - name: web
    rate: 600
    work: 0.04
    options: # weight is today's: the number of workers
      - { servers: [new-1], weight: 16 }
      - { servers: [new-2], weight: 16 }
      - { servers: [mid-1], weight: 8 }
      - { servers: [mid-2], weight: 8 }
      - { servers: [old], weight: 8, min: 0.02 } # keeps its caches warm
  - { name: exports, rate: 20, work: 0.04, servers: [new-2] } # background traffic that cannot move
profiles: # requests a second
  - { name: night, rates: { web: 200, exports: 420 } }
  - { name: morning, rates: { web: 650 } }
  - { name: noon, rates: { web: 820 } }
  - { name: afternoon, rates: { web: 720, exports: 200 } }
  - { name: evening, rates: { web: 850 } }
  - { name: late, rates: { web: 450, exports: 300 } }
optimize: { search: weights, objective: mean-response-time }
