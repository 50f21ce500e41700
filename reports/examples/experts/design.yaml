version: 1
model: pool
system: experts
policy: random
servers:
  - {name: "0", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "1", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "2", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "3", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "4", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "5", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "6", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
  - {name: "7", rate: 83333.5416667, minCopies: 3, maxCopies: 3}
jobs:
  - {name: 1/0, rate: 77153, servers: ["0", "1", "3", "4"], layer: "1"}
  - {name: 1/1, rate: 22644, servers: ["3"], layer: "1"}
  - {name: 1/2, rate: 22059, servers: ["6"], layer: "1"}
  - {name: 1/3, rate: 23175, servers: ["6"], layer: "1"}
  - {name: 1/4, rate: 75611, servers: ["0", "2", "4", "7"], layer: "1"}
  - {name: 1/5, rate: 10061, servers: ["6", "7"], layer: "1"}
  - {name: 1/6, rate: 23666, servers: ["1"], layer: "1"}
  - {name: 1/7, rate: 26447, servers: ["7"], layer: "1"}
  - {name: 1/8, rate: 21871, servers: ["2"], layer: "1"}
  - {name: 1/9, rate: 10950, servers: ["0"], layer: "1"}
  - {name: 1/10, rate: 8089, servers: ["3"], layer: "1"}
  - {name: 1/11, rate: 19055, servers: ["2", "5"], layer: "1"}
  - {name: 1/12, rate: 6595, servers: ["1"], layer: "1"}
  - {name: 1/13, rate: 11603, servers: ["5"], layer: "1"}
  - {name: 1/14, rate: 29171, servers: ["5"], layer: "1"}
  - {name: 1/15, rate: 11851, servers: ["4"], layer: "1"}
  - {name: 2/0, rate: 5690, servers: ["0", "5"], layer: "2"}
  - {name: 2/1, rate: 10693, servers: ["7"], layer: "2"}
  - {name: 2/2, rate: 17641, servers: ["6"], layer: "2"}
  - {name: 2/3, rate: 12250, servers: ["1"], layer: "2"}
  - {name: 2/4, rate: 17188, servers: ["4"], layer: "2"}
  - {name: 2/5, rate: 5449, servers: ["1"], layer: "2"}
  - {name: 2/6, rate: 24540, servers: ["4"], layer: "2"}
  - {name: 2/7, rate: 56703, servers: ["6", "7"], layer: "2"}
  - {name: 2/8, rate: 31012, servers: ["0", "2", "3"], layer: "2"}
  - {name: 2/9, rate: 93701, servers: ["1", "2", "3"], layer: "2"}
  - {name: 2/10, rate: 36748, servers: ["0"], layer: "2"}
  - {name: 2/11, rate: 4428, servers: ["6"], layer: "2"}
  - {name: 2/12, rate: 11367, servers: ["7"], layer: "2"}
  - {name: 2/13, rate: 36035, servers: ["5"], layer: "2"}
  - {name: 2/14, rate: 25831, servers: ["2", "3", "4"], layer: "2"}
  - {name: 2/15, rate: 10723, servers: ["5"], layer: "2"}
optimize:
  search: placement
  objective: bottleneck-load
  replicas:
    min: 1
    max: 8
assumptions: [A layer with no tokens (0) is taken as dense. The map gives it SGLang's default row., "An expert's tokens are split evenly over its copies, and every token costs the same.", "The devices are taken as equal, and as 60% busy on average today. Every time and utilization rests on this."]
