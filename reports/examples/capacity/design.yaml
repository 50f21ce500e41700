version: 1
model: pool
name: A fleet for the whole day
timeUnit: s
policy: random
servers:
  - {name: small, workers: 8, cost: 0.4, count: 10}
jobs:
  - {name: search, rate: 400, work: 0.03, servers: [small-4, small-6, small-8, small-9]}
  - {name: catalog, rate: 300, work: 0.03, servers: [small-3, small-5, small-7, small-10]}
  - {name: carts, rate: 150, work: 0.03, writeRate: 30, servers: [small-1, small-2, small-5, small-10]}
  - {name: orders, rate: 80, work: 0.03, writeRate: 20, servers: [small-1, small-2, small-3, small-7]}
  - {name: reviews, rate: 60, work: 0.03, servers: [small-1, small-2, small-3, small-7]}
  - {name: reports, rate: 10, work: 0.03, servers: [small-4, small-6, small-8, small-9]}
profiles:
  - {name: "00:00", rates: {search: 90, catalog: 70, carts: 30, orders: 15, reviews: 20, reports: 420}}
  - {name: "04:00", rates: {search: 60, catalog: 40, carts: 15, orders: 10, reviews: 10, reports: 610}}
  - {name: "08:00", rates: {search: 380, catalog: 260, carts: 110, orders: 60, reviews: 50, reports: 40}}
  - {name: "12:00", rates: {search: 520, catalog: 410, carts: 190, orders: 110, reviews: 70, reports: 10}}
  - {name: "16:00", rates: {search: 470, catalog: 380, carts: 170, orders: 90, reviews: 120, reports: 10}}
  - {name: "20:00", rates: {search: 640, catalog: 330, carts: 260, orders: 150, reviews: 90, reports: 10}}
target:
  percentiles:
    "99": 0.2
  afterLoss: server
optimize:
  search: servers
  replicas: 4
  effort: 0.3
  survive: server
  objective: percentile
  percentile: 99
