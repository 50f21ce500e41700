version: 1
model: pool
name: Shards of a shop's database
policy: cancel-on-complete
timeUnit: s
servers:
  - {name: big-a, rate: 900, zone: a, storage: 1400}
  - {name: big-b, rate: 900, zone: b, storage: 1400}
  - {name: mid-c, rate: 600, zone: c, storage: 1000}
  - {name: a, count: 2, rate: 300, zone: a, storage: 700}
  - {name: b, count: 2, rate: 300, zone: b, storage: 700}
  - {name: c, count: 2, rate: 300, zone: c, storage: 700}
jobs:
  - {name: catalog, rate: 420, servers: [big-a, big-b], size: 120}
  - {name: search, rate: 340, servers: [big-b, a-1], size: 200}
  - {name: carts, rate: 280, servers: [mid-c, big-a], size: 40}
  - {name: sessions, rate: 250, servers: [mid-c, b-1], size: 30}
  - {name: prices, rate: 210, servers: [big-a, c-1], size: 60}
  - {name: stock, rate: 190, servers: [big-b, a-2], size: 50}
  - {name: orders, rate: 170, servers: [big-a, b-2], size: 180}
  - {name: reviews, rate: 150, servers: [b-2, c-2], size: 150}
  - {name: users, rate: 140, servers: [c-2, big-a], size: 90}
  - {name: images, rate: 125, servers: [c-2, big-b], size: 260}
  - {name: offers, rate: 115, servers: [big-b, mid-c], size: 40}
  - {name: payments, rate: 105, servers: [mid-c, a-2], size: 110}
  - {name: shipping, rate: 95, servers: [a-1, b-1], size: 70}
  - {name: wishlists, rate: 85, servers: [b-1, c-1], size: 50}
  - {name: ratings, rate: 80, servers: [c-1, a-2], size: 60}
  - {name: returns, rate: 70, servers: [a-2, b-2], size: 80}
  - {name: coupons, rate: 65, servers: [b-2, c-1], size: 20}
  - {name: invoices, rate: 55, servers: [c-2, big-a], size: 160}
  - {name: sellers, rate: 50, servers: [mid-c, big-b], size: 40}
  - {name: messages, rate: 45, servers: [big-b, mid-c], size: 130}
  - {name: taxes, rate: 40, servers: [mid-c, a-1], size: 10}
  - {name: audit, rate: 30, servers: [a-1, b-1], size: 220}
  - {name: reports, rate: 25, servers: [b-1, c-1], size: 170}
  - {name: archive, rate: 15, servers: [c-1, a-2], size: 280}
optimize:
  search: placement
  replicas: 2
  spread: zone
  maxMoves: 10
