version: 1
model: pool
system: elasticsearch
policy: random
timeUnit: s
sizeUnit: bytes
servers:
  - {name: hot-1, rate: 1837.44021164, zone: eu-1a, storage: 250000000000, reserved: 10376084885}
  - {name: hot-2, rate: 1837.44021164, zone: eu-1b, storage: 250000000000, reserved: 9355505563}
  - {name: hot-3, rate: 1837.44021164, zone: eu-1c, storage: 250000000000, reserved: 12299537754}
  - {name: hot-4, rate: 1837.44021164, zone: eu-1a, storage: 250000000000, reserved: 9275122140}
  - {name: hot-5, rate: 1837.44021164, zone: eu-1b, storage: 250000000000, reserved: 9603443751}
  - {name: hot-6, rate: 1837.44021164, zone: eu-1c, storage: 250000000000, reserved: 11960828230}
  - {name: warm-1, rate: 1837.44021164, zone: eu-1a, storage: 2000000000000, reserved: 13664435437}
  - {name: warm-2, rate: 1837.44021164, zone: eu-1b, storage: 2000000000000, reserved: 11743930681}
  - {name: warm-3, rate: 1837.44021164, zone: eu-1c, storage: 2000000000000, reserved: 11405057508}
jobs:
  - {name: products/0, rate: 622.046666667, writeRate: 15.4066666667, servers: [hot-1, hot-5], size: 17904072902, group: products, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: products/1, rate: 953.5, writeRate: 15.71, servers: [hot-2, hot-3], size: 20161057758, group: products, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: products/2, rate: 831.493333333, writeRate: 15.5533333333, servers: [hot-6, hot-1], size: 20164514072, group: products, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.04/0, rate: 42.2633333333, writeRate: 133.246666667, servers: [hot-1, hot-5], size: 40517402444, group: logs-2031.04, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.04/1, rate: 52.29, writeRate: 139.873333333, servers: [hot-4, hot-2], size: 44875409164, group: logs-2031.04, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.04/2, rate: 47.7133333333, writeRate: 119.176666667, servers: [hot-3, hot-4], size: 45152648233, group: logs-2031.04, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.04/3, rate: 43.7666666667, writeRate: 129.926666667, servers: [hot-6, hot-1], size: 43442741099, group: logs-2031.04, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.04/4, rate: 45.4933333333, writeRate: 122.266666667, servers: [hot-2, hot-6], size: 37837050130, group: logs-2031.04, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.04/5, rate: 37.0733333333, writeRate: 134.313333333, servers: [hot-5, hot-3], size: 38201172813, group: logs-2031.04, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: reviews/0, rate: 160.94, writeRate: 6.09666666667, servers: [hot-4, hot-5], size: 23623651333, group: reviews, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: reviews/1, rate: 188.33, writeRate: 6.54, servers: [hot-5, hot-6], size: 23325969976, group: reviews, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: reviews/2, rate: 163.576666667, writeRate: 6.15, servers: [hot-6, hot-4], size: 24954065252, group: reviews, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: users/0, rate: 193.816666667, writeRate: 8.15666666667, servers: [hot-4, hot-6], size: 6671092297, group: users, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: users/1, rate: 294.203333333, writeRate: 8.13333333333, servers: [hot-4, hot-3], size: 5344586085, group: users, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: users/2, rate: 208.433333333, writeRate: 8.18333333333, servers: [hot-2, hot-4], size: 6232524550, group: users, allowed: [hot-1, hot-2, hot-3, hot-4, hot-5, hot-6]}
  - {name: logs-2031.03/0, rate: 31.3166666667, writeRate: 0, servers: [warm-1, warm-2], size: 145568388279, group: logs-2031.03, allowed: [warm-1, warm-2, warm-3]}
  - {name: logs-2031.03/1, rate: 28.65, writeRate: 0, servers: [warm-2, warm-3], size: 149073036949, group: logs-2031.03, allowed: [warm-1, warm-2, warm-3]}
  - {name: logs-2031.03/2, rate: 28.5633333333, writeRate: 0, servers: [warm-3, warm-1], size: 174012747418, group: logs-2031.03, allowed: [warm-1, warm-2, warm-3]}
  - {name: logs-2031.03/3, rate: 19.6933333333, writeRate: 0, servers: [warm-1, warm-2], size: 166026312430, group: logs-2031.03, allowed: [warm-1, warm-2, warm-3]}
  - {name: logs-2031.03/4, rate: 29.4833333333, writeRate: 0, servers: [warm-2, warm-3], size: 158257971165, group: logs-2031.03, allowed: [warm-1, warm-2, warm-3]}
  - {name: logs-2031.03/5, rate: 27.8233333333, writeRate: 0, servers: [warm-3, warm-1], size: 146238235798, group: logs-2031.03, allowed: [warm-1, warm-2, warm-3]}
optimize:
  search: placement
  spread: even
  maxFill: 0.85
assumptions: ["Searches are split evenly over a shard's copies, though adaptive replica selection favours idle nodes. Every search and every write costs the same.", No index has an allocation filter or a limit of shards for each node., "The nodes are taken as equal, and as 35% busy on average today. Every time and utilization rests on this."]
