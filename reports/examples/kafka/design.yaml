version: 1
model: pool
system: kafka
policy: primary
timeUnit: s
sizeUnit: bytes
servers:
  - {name: "1", rate: 23626.5911111, zone: eu-1a}
  - {name: "2", rate: 23626.5911111, zone: eu-1b}
  - {name: "3", rate: 23626.5911111, zone: eu-1c}
  - {name: "4", rate: 23626.5911111, zone: eu-1a}
  - {name: "5", rate: 23626.5911111, zone: eu-1b}
  - {name: "6", rate: 23626.5911111, zone: eu-1c}
jobs:
  - {name: clicks-0, rate: 1439.39666667, writeRate: 1439.39666667, servers: ["6", "1", "2"], size: 72542405708, group: clicks}
  - {name: clicks-1, rate: 791.383333333, writeRate: 791.383333333, servers: ["6", "2", "1"], size: 39545427318, group: clicks}
  - {name: clicks-2, rate: 473.596666667, writeRate: 473.596666667, servers: ["3", "1", "2"], size: 26245075986, group: clicks}
  - {name: clicks-3, rate: 1265.78, writeRate: 1265.78, servers: ["2", "1", "3"], size: 68136269444, group: clicks}
  - {name: clicks-4, rate: 497.356666667, writeRate: 497.356666667, servers: ["5", "3", "1"], size: 24140804311, group: clicks}
  - {name: clicks-5, rate: 911.39, writeRate: 911.39, servers: ["5", "3", "1"], size: 43996125771, group: clicks}
  - {name: clicks-6, rate: 1062.31333333, writeRate: 1062.31333333, servers: ["1", "2", "3"], size: 56392108576, group: clicks}
  - {name: clicks-7, rate: 798.24, writeRate: 798.24, servers: ["4", "2", "3"], size: 43020090387, group: clicks}
  - {name: clicks-8, rate: 568.856666667, writeRate: 568.856666667, servers: ["3", "1", "2"], size: 31296854844, group: clicks}
  - {name: clicks-9, rate: 396.383333333, writeRate: 396.383333333, servers: ["5", "1", "3"], size: 17982209823, group: clicks}
  - {name: clicks-10, rate: 582.75, writeRate: 582.75, servers: ["2", "3", "1"], size: 31780695057, group: clicks}
  - {name: clicks-11, rate: 812.533333333, writeRate: 812.533333333, servers: ["3", "1", "2"], size: 44885996786, group: clicks}
  - {name: inventory-0, rate: 506.306666667, writeRate: 506.306666667, servers: ["4", "5", "6"], size: 15193656864, group: inventory}
  - {name: inventory-1, rate: 302.623333333, writeRate: 302.623333333, servers: ["4", "2", "6"], size: 9052993152, group: inventory}
  - {name: inventory-2, rate: 320.526666667, writeRate: 320.526666667, servers: ["6", "1", "5"], size: 9788747753, group: inventory}
  - {name: inventory-3, rate: 501.07, writeRate: 501.07, servers: ["5", "1", "3"], size: 17763781504, group: inventory}
  - {name: inventory-4, rate: 439.693333333, writeRate: 439.693333333, servers: ["5", "3", "4"], size: 13688072652, group: inventory}
  - {name: inventory-5, rate: 229.77, writeRate: 229.77, servers: ["4", "3", "2"], size: 7013893466, group: inventory}
  - {name: orders-0, rate: 238.6, writeRate: 238.6, servers: ["1", "2", "3"], size: 29073170699, group: orders}
  - {name: orders-1, rate: 358.85, writeRate: 358.85, servers: ["2", "3", "1"], size: 40645118764, group: orders}
  - {name: orders-2, rate: 259.986666667, writeRate: 259.986666667, servers: ["3", "1", "2"], size: 27174328822, group: orders}
  - {name: orders-3, rate: 175.6, writeRate: 175.6, servers: ["1", "2", "3"], size: 21197895560, group: orders}
  - {name: orders-4, rate: 208.94, writeRate: 208.94, servers: ["2", "3", "1"], size: 22149614370, group: orders}
  - {name: orders-5, rate: 258.013333333, writeRate: 258.013333333, servers: ["3", "1", "2"], size: 30173147917, group: orders}
  - {name: payments-0, rate: 176.156666667, writeRate: 176.156666667, servers: ["1", "2", "3"], size: 25340578107, group: payments}
  - {name: payments-1, rate: 134.39, writeRate: 134.39, servers: ["2", "3", "1"], size: 20712235874, group: payments}
  - {name: payments-2, rate: 109.446666667, writeRate: 109.446666667, servers: ["3", "1", "2"], size: 15474433081, group: payments}
  - {name: search-queries-0, rate: 764.456666667, writeRate: 764.456666667, servers: ["4", "5", "6"], size: 13916102937, group: search-queries}
  - {name: search-queries-1, rate: 660.51, writeRate: 660.51, servers: ["4", "5", "6"], size: 13553047097, group: search-queries}
  - {name: search-queries-2, rate: 822.606666667, writeRate: 822.606666667, servers: ["6", "4", "5"], size: 15988143310, group: search-queries}
  - {name: search-queries-3, rate: 579.963333333, writeRate: 579.963333333, servers: ["4", "5", "6"], size: 10076005384, group: search-queries}
  - {name: search-queries-4, rate: 441.29, writeRate: 441.29, servers: ["5", "6", "4"], size: 7464454017, group: search-queries}
  - {name: search-queries-5, rate: 631.163333333, writeRate: 631.163333333, servers: ["4", "6", "5"], size: 12290289079, group: search-queries}
optimize:
  search: placement
  spread: even
assumptions: ["Each message is read once, from the leader, and costs as much to read as to write.", The disk of every broker is taken to have room for any plan. Kafka does not check that., "The brokers are taken as equal, and as 50% busy on average today. Every time and utilization rests on this."]
