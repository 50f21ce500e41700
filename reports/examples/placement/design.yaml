version: 1
model: pool
name: Shards of a shop's database
policy: random
timeUnit: s
servers:
  - {name: big-a, rate: 1500, zone: a, storage: 1400000000000}
  - {name: big-b, rate: 1500, zone: b, storage: 1400000000000}
  - {name: mid-c, rate: 1000, zone: c, storage: 1000000000000}
  - {name: a, count: 2, rate: 500, zone: a, storage: 700000000000}
  - {name: b, count: 2, rate: 500, zone: b, storage: 700000000000}
  - {name: c, count: 2, rate: 500, zone: c, storage: 700000000000}
jobs:
  - {name: catalog, rate: 420, servers: [big-a, big-b], size: 120000000000}
  - {name: search, rate: 340, servers: [big-b, mid-c], size: 200000000000}
  - {name: carts, rate: 280, servers: [mid-c, big-a], size: 40000000000}
  - {name: sessions, rate: 250, servers: [big-a, big-b], size: 30000000000}
  - {name: prices, rate: 210, servers: [big-b, big-a], size: 60000000000}
  - {name: stock, rate: 190, servers: [c-1, big-b], size: 50000000000}
  - {name: orders, rate: 170, servers: [a-2, b-2], size: 180000000000}
  - {name: reviews, rate: 150, servers: [big-a, c-2], size: 150000000000}
  - {name: users, rate: 140, servers: [b-1, big-a], size: 90000000000}
  - {name: images, rate: 125, servers: [big-a, big-b], size: 260000000000}
  - {name: offers, rate: 115, servers: [big-b, mid-c], size: 40000000000}
  - {name: payments, rate: 105, servers: [mid-c, a-1], size: 110000000000}
  - {name: shipping, rate: 95, servers: [a-1, b-1], size: 70000000000}
  - {name: wishlists, rate: 85, servers: [big-a, mid-c], size: 50000000000}
  - {name: ratings, rate: 80, servers: [c-1, a-2], size: 60000000000}
  - {name: returns, rate: 70, servers: [a-2, b-2], size: 80000000000}
  - {name: coupons, rate: 65, servers: [b-2, c-2], size: 20000000000}
  - {name: invoices, rate: 55, servers: [c-2, big-a], size: 160000000000}
  - {name: sellers, rate: 50, servers: [big-a, big-b], size: 40000000000}
  - {name: messages, rate: 45, servers: [big-b, mid-c], size: 130000000000}
  - {name: taxes, rate: 40, servers: [mid-c, a-1], size: 10000000000}
  - {name: audit, rate: 30, servers: [a-1, b-1], size: 220000000000}
  - {name: reports, rate: 25, servers: [b-1, c-1], size: 170000000000}
  - {name: archive, rate: 15, servers: [c-1, a-2], size: 280000000000}
optimize:
  search: placement
  replicas: 2
  spread: zone
  maxMoves: 10
sizeUnit: bytes
