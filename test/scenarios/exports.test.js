import { describe, expect, it } from "vitest";
import { loadPool, loadTable } from "../support/load.js";

const NUMBERED = { servers: 3 };

describe("a job table as operators export it", () => {
  it.each([
    ["topic,partition,rate\nclicks,0,1\norders,1,1\n", [{ name: "clicks-0", group: "clicks" }, { name: "orders-1" }]],
    ["Shard,Index,QPS\n0,logs,1\n1,logs,1\nTotal,,2\n", [{ name: "logs/0", group: "logs" }, { name: "logs/1" }]],
    ["layer,expert,tokens\n0,7,1\n1,7,1\n", [{ name: "0/7", layer: "0" }, { name: "1/7" }]],
    ["index,shard,rate\nlogs,1.0,1\nlogs,2.0,1\nTotal,3.0,2\n", [{ name: "logs/1" }, { name: "logs/2" }]],
    ["name,partition,rate\nclicks,0,1\nclicks,1,1\n", [{ name: "clicks-0" }, { name: "clicks-1" }]],
    ["topic,partition,rate\nclicks,clicks-0,1\n", [{ name: "clicks-0", group: "clicks" }]],
    ["index,shard,rate\n0,5,1\n1,6,1\n", [{ name: "5" }, { name: "6" }]],
    ["name,index,shard,rate\nhot,logs,0,1\n", [{ name: "hot" }]],
  ])("names its jobs: %j", async (table, jobs) => {
    expect((await loadTable("jobs", table)).jobs).toMatchObject(jobs);
  });

  it("makes one job of its copies: reads add up, while each copy counts every write", async () => {
    const table = `index shard prirep node qps writes work size
logs  0     r      n2   10  4      4    9
logs  0     p      n1   30  4      2    8
logs  0     r
`;
    const { jobs, warnings } = await loadTable("jobs", table);
    const job = { name: "logs/0", group: "logs", servers: ["n1", "n2"], rate: 40, writeRate: 4, work: 2.5, size: 8 };
    expect(jobs).toEqual([job]);
    expect(warnings).toMatch(/line 4: skipped 1 copy with no server/);
  });

  it("finds the copies under names of their own", async () => {
    const table = "name,index,shard,primary,node,qps\nx,logs,0,false,n2,1\ny,logs,0,true,n1,2\n";
    expect((await loadTable("jobs", table)).jobs).toMatchObject([{ name: "logs/0", rate: 3, servers: ["n1", "n2"] }]);
  });

  it.each([
    ['name,rate,replicas\na,1,"2,1"\nb,1,3\n', [["2", "1"], ["3"]]],
    [
      'name,rate,leader,replicas\na,1,2,"1,2,3"\nb,1,none,"3,1"\n',
      [
        ["2", "1", "3"],
        ["3", "1"],
      ],
    ],
    ["name,rate,primary,replica 1,replica 2\na,1,3,1,2\nb,1,2,,\n", [["3", "1", "2"], ["2"]]],
    ["partition,rate,leader,replicas\n0,1,2,2\n1,1,3,3\n", [["2"], ["3"]]],
    ["topic,partition,rate,replicas\na,0,1,2\na,1,1,3\n", [["2"], ["3"]]],
  ])("finds their servers: %j", async (table, lists) => {
    const { jobs } = await loadTable("jobs", table, NUMBERED);
    expect(jobs.map(({ servers, replicas }) => replicas ?? servers)).toEqual(lists);
  });

  it.each([
    ["name,rate,replicas\na,1,3\nb,1,ALL\n", [3, "all"]],
    ["partition,rate,replicas\n0,1,2\n1,1,2\n", [2, 2]],
    ["topic,partition,rate,replicas\na,0,1,2\na,1,1,2\nb,0,1,3\n", [2, 2, 3]],
  ])("keeps counts as counts: %j", async (table, counts) => {
    expect((await loadTable("jobs", table, NUMBERED)).jobs.map(({ replicas }) => replicas)).toEqual(counts);
  });

  it.each([
    ["partition,rate,replicas\n0,1,1\n1,1,2\n", /column replicas: These replicas could be the ids of servers/],
    ["name,role,node,rate\na,leader,1,1\na,leader,2,1\n", /line 3, column role: "a" has a primary above/],
    ["name,node,rate\na,1,1\na,1,1\n", /line 3, column node: This job has another row on "1"/],
    ["topic,partition,rate\na,0,1\n,0,5\n", /line 3, column topic and partition: The cell is empty/],
  ])("is refused: %j", async (table, message) => {
    await expect(loadTable("jobs", table, NUMBERED)).rejects.toThrow(message);
  });

  it("has a column for each key", async () => {
    const table = "Job,Reads/s,Writes/s,Write Work,Uses: Memory,uses.GPU,Tenant,Layer\na,5,2,3,4,1,007,0\n";
    const job = {
      name: "a",
      rate: 5,
      writeRate: 2,
      writeWork: 3,
      uses: { memory: 4, GPU: 1 },
      group: "007",
      layer: "0",
    };
    expect((await loadTable("jobs", table, { policy: "random" })).jobs).toEqual([job]);
  });
});

describe("a table of servers", () => {
  it("has a column for each key", async () => {
    const table = `name,Threads,Price,Reserved,Min Copies,max_shards,LIMITS.MEMORY,Offline,count,Min Count,count.max
big,16,$0.50,20,1,9,64,no,2,0,30
`;
    const server = {
      name: "big",
      workers: 16,
      cost: 0.5,
      reserved: 20,
      minCopies: 1,
      maxCopies: 9,
      limits: { memory: 64 },
      down: false,
    };
    const read = async (optimize) => (await loadTable("servers", table, { policy: "random", optimize })).servers;
    expect(await read({ search: "servers" })).toEqual([{ ...server, count: { min: 0, max: 30 } }]);
    expect(await read()).toEqual([{ ...server, count: 2 }]);
  });

  it.each([
    ["host,capacity,used\nn1,2000,1200\n", { storage: 2000 }],
    ["host,capacity,qps,Free (GB)\nn1,2000,5,1200\n", { storage: 2000, rate: 5 }],
    ["host,capacity\nn1,2tb\n", { storage: 2e12 }],
    ["host,capacity_gb\nn1,500\n", { storage: 500 }],
    ["host,capacity\n,GB\nn1,500\n", { storage: 500 }],
    ["host,capacity (req/s),used\nn1,2000,1200\n", { rate: 2000 }],
    ["host,capacity,disk,used\nn1,20,500,100\n", { rate: 20, storage: 500 }],
    ["host,capacity\nn1,20\n", { rate: 20 }],
  ])("tells room from speed: %j", async (table, server) => {
    expect((await loadTable("servers", table)).servers).toEqual([{ name: "n1", ...server }]);
  });

  it("does not take a count of shards for a count of servers in silence", async () => {
    const jobs = [{ name: "a", rate: 1, servers: ["n1"] }];
    await expect(loadTable("servers", "name,count\nn1,3\n", { jobs })).rejects.toThrow(
      /line 2, column count: .* shards/,
    );
    expect((await loadTable("servers", "name,count\ndb-01.example,3\n")).warnings).toContain("single machines");
    expect((await loadTable("servers", "name,count\nm5.large,3\nsmall,2\n")).warnings).toBe("");
  });

  it("does not take measured traffic for speed in silence", async () => {
    const doubts = async (table) => (await loadTable("servers", table, { jobs: [{ name: "a", rate: 800 }] })).warnings;
    expect(await doubts("host,qps\nn1,400\nn2,410\n")).toContain("adds up to 810");
    expect(await doubts("host,qps\nn1,911\nn2,870\nn3,1204\n")).toContain("no two servers");
    expect(await doubts("host,qps\nn1,900\nn2,900\nn3,1200\n")).toBe("");
  });
});

it("a law of sizes may be a table at the top of a scenario", async () => {
  const { service } = await loadPool({ service: { kind: "empirical", sizes: "t.csv" } }, { "t.csv": "1\n2.5\n" });
  expect(service.sizes).toEqual([{ size: 1 }, { size: 2.5 }]);
});
