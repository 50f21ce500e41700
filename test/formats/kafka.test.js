import { describe, expect, it } from "vitest";
import { brokers, logDirs, offsets, reassign, topics } from "./kafka-cluster.js";
import { filesIn, importing, listsOf, refusal } from "./support.js";

const LISTS = { "eu-1-0": ["2", "1"], "eu-1-1": ["1", "2"], "007-0": ["3"] };
const TOPICS = topics(LISTS);
const BEFORE = offsets({ "eu-1-0": 5e9, "eu-1-1": 100, "007-0": 0 });
const AFTER = offsets({ "007-0": 20, "eu-1-1": 400, "eu-1-0": 5e9 + 100 });
const kafka = (files, options) => importing("kafka", files, options);
const counted = (before, after) => kafka({ topics: TOPICS, before, after }, { interval: 10 });

describe("Kafka's dumps", () => {
  it("give lists, sizes, racks and rates, in any order", async () => {
    const sizes = logDirs({
      1: [
        ["eu-1-0", 70],
        ["eu-1-1", 5],
        ["eu-1-1", 99, true],
      ],
      2: [["eu-1-0", 80]],
      3: [["007-0", 0]],
      4: [],
    });
    const racks = brokers({ 4: "b", 3: "a", 2: "b", 1: "a" });
    const { scenario, jobs, warnings } = await kafka(
      { before: BEFORE, racks, sizes, after: AFTER, topics: TOPICS },
      { interval: 10, load: 0.25 },
    );
    expect(warnings).toBe("");
    expect(Object.values(jobs)).toEqual([
      { name: "eu-1-0", group: "eu-1", servers: ["2", "1"], size: 80, rate: 10, writeRate: 10 },
      { name: "eu-1-1", group: "eu-1", servers: ["1", "2"], size: 5, rate: 30, writeRate: 30 },
      { name: "007-0", group: "007", servers: ["3"], size: 0, rate: 2, writeRate: 2 },
    ]);
    // 42 reads and 82 writes a second keep four brokers a quarter busy.
    expect(scenario.servers).toEqual([..."abab"].map((zone, k) => ({ name: `${k + 1}`, zone, rate: 124 })));
    expect(scenario).toMatchObject({ system: "kafka", policy: "primary", optimize: { spread: "even" } });
    expect(scenario).not.toHaveProperty("load");
  });

  it("give the current assignment, and not the proposed one", async () => {
    const json = (replicas) => JSON.stringify({ version: 1, partitions: [{ topic: "a", partition: 0, replicas }] });
    const text = `Current partition replica assignment\n${json([2, 0])}\n\nProposed partition reassignment configuration\n${json([0, 1])}\n`;
    expect(listsOf((await kafka({ text })).scenario)).toEqual({ "a-0": ["2", "0"] });
  });

  it("subtract 64-bit offsets exactly", async () => {
    const { jobs } = await counted(
      `${BEFORE}`.replace(":100", ":9007199254740993"),
      AFTER.replace(":400", ":9007199254741094"),
    );
    expect(jobs["eu-1-1"].writeRate).toBe(10.1);
  });

  it("take rates, new brokers and drains from a table", async () => {
    const table = "name,rate,drain\n1,100,true\n2,200,\n3,300,\n9,,\n";
    const { servers, warnings } = await kafka({ topics: TOPICS, BEFORE, AFTER }, { interval: 10, table });
    expect(servers).toMatchObject({ 1: { rate: 100, drain: true }, 3: { rate: 300 }, 9: { rate: 200 } });
    expect(warnings).toMatch(/adds 1 broker that no dump shows: 9/);
    expect(await refusal("kafka", { TOPICS }, { table: "name,rate\nb1,5\n" })).toMatch(/line 2.*"b1" is no broker id/);
  });

  it("with no counters give rates that follow the sizes, and the command that measures them", async () => {
    const sizes = logDirs({
      1: [
        ["eu-1-0", 30],
        ["eu-1-1", 10],
      ],
      2: [],
      3: [["007-0", 20]],
    });
    const { jobs, warnings } = await kafka({ TOPICS, sizes });
    expect(Object.values(jobs).map(({ rate }) => rate)).toEqual([1.5, 0.5, 1]);
    expect(warnings).toMatch(/in proportion to its size.*kafka-get-offsets\.sh/);
  });
});

describe("Cruise Control's files", () => {
  const flows = { msg_in: 120, networkInbound: 40, networkOutbound: 100 };
  const partitions = { records: [{ topic: "a", partition: 0, leader: 2, followers: [1], disk: 1.5, ...flows }] };
  const broker = (Broker, more) => ({ Broker, Host: `h${Broker}`, Rack: `h${Broker}`, DiskCapacityMB: 10, ...more });

  it("give reads from bytes out and in, and take no host for a rack", async () => {
    const { jobs, servers } = await kafka({ partitions, load: { brokers: [broker(1), broker(2)] } });
    expect(jobs["a-0"]).toMatchObject({ servers: ["2", "1"], size: 1.5 * 2 ** 20, writeRate: 120, rate: 300 });
    expect([servers[1].storage, servers[1].zone]).toEqual([10 * 2 ** 20, undefined]);
  });

  it("yield to a topic listing's order, and add up a broker's disks", async () => {
    const brokerCapacities = [
      { brokerId: "-1", capacity: { DISK: "30" } },
      { brokerId: "2", capacity: { DISK: { "/a": "25", "/b": "15" } } },
    ];
    const { scenario } = await kafka({
      partitions,
      topics: topics({ "a-0": ["1", "2"] }),
      disks: { brokerCapacities },
    });
    expect(listsOf(scenario)).toEqual({ "a-0": ["1", "2"] });
    expect(scenario.servers.map(({ storage }) => storage / 2 ** 20)).toEqual([30, 40]);
  });

  it("mark a dead broker, and warn of a demoted one", async () => {
    const states = [
      broker(1, { BrokerState: "DEMOTED" }),
      broker(2),
      broker(3, { BrokerState: "DEAD", DiskCapacityMB: 0 }),
    ];
    const { servers, warnings } = await kafka({ partitions, load: { brokers: states } });
    expect([servers[3].down, servers[3].storage]).toEqual([true, undefined]);
    expect(warnings).toMatch(/Broker 1 \(DEMOTED\)/);
  });
});

describe("a Kafka cluster that is not at rest", () => {
  it("gives a counter that went back the mean of its topic", async () => {
    const { jobs, warnings } = await counted(BEFORE, AFTER.replace(":400", ":7"));
    expect(jobs["eu-1-1"].writeRate).toBe(10);
    expect(warnings).toMatch(/offset of eu-1-1 went back/);
  });

  it.each([
    ["the later snapshot", BEFORE.replace("007:0:0\n", ""), AFTER, 2],
    [
      "the later snapshot, with a lifetime's count",
      BEFORE.replace("007:0:0", "007:0:"),
      AFTER.replace(":20", ":9000000"),
      0,
    ],
    ["the earlier snapshot", BEFORE, AFTER.replace("007:0:20\n", ""), 0],
  ])("keeps a partition that is only in %s", async (_, before, after, writeRate) => {
    const { jobs, warnings } = await counted(before, after);
    expect(jobs["007-0"].writeRate).toBe(writeRate);
    expect(warnings).toMatch(/offset of 007-0 is not in both/);
  });

  it("takes a move under way with the replicas that it will end with", async () => {
    const rows = { "eu-1-0": "Leader: 2\tReplicas: 2,3,1\tIsr: 2,1\tAdding Replicas: 3\tRemoving Replicas: 1" };
    const { jobs, servers, warnings } = await kafka({ topics: topics(LISTS, { rows }) });
    expect([jobs["eu-1-0"].servers, servers[3].down]).toEqual([["2", "3"], undefined]);
    expect(warnings).toMatch(/\(eu-1-0\) had a move under way/);
  });

  it("pins a move that an old release does not mark", async () => {
    const rows = { "eu-1-0": "Leader: 2\tReplicas: 2,3,1\tIsr: 2,1" };
    const { jobs } = await kafka({ topics: topics(LISTS, { rows }).replaceAll("TopicId: q3Vt\t", "") });
    expect(jobs["eu-1-0"].pinned).toBe(true);
  });

  it.each([
    ["the list of brokers", { up: brokers({ 1: null, 2: null }) }],
    ["the log directories", { sizes: logDirs({ 1: [], 2: [] }) }],
    ["the replicas in sync", {}],
  ])("finds a dead broker from %s, and pins what has no leader", async (_, more) => {
    const { jobs, servers, warnings } = await kafka({ topics: topics(LISTS, { dead: ["3"] }), ...more });
    expect(Object.values(servers).map(({ down }) => down)).toEqual([undefined, undefined, true]);
    expect(jobs["007-0"]).toMatchObject({ pinned: true, rate: 0, servers: ["3"] });
    expect(warnings).toMatch(/dead.*here 3/);
  });

  it("warns of a failed disk, and of partitions that the listing lost", async () => {
    const sizes = logDirs(
      {
        1: [
          ["eu-1-0", 1],
          ["cut-0", 50],
        ],
        2: [],
        3: [],
      },
      "KafkaStorageException",
    );
    const { servers, warnings } = await kafka({ TOPICS, sizes }, { table: "name,storage\n1,1000\n" });
    expect(servers[1].reserved).toBe(50);
    expect(warnings).toMatch(/failed disk.*\(cut-0\) had a size or an offset but no listed replicas/s);
  });
});

describe("a bad Kafka dump", () => {
  const twoLines = TOPICS.split("\n").slice(0, 2).join("\n");
  it.each([
    [{ bad: TOPICS.slice(0, TOPICS.lastIndexOf("Isr")) }, /bad, line 5: This row is cut short/],
    [{ bad: `${twoLines}\n` }, /bad, line 1: The topic eu-1 has 2 partitions, but the listing has 1 row/],
    [{ TOPICS, bad: logDirs({ 1: [["eu-1-0", 5]] }).slice(0, -9) }, /bad, line 3: The JSON is cut short/],
    [{ TOPICS, bad: logDirs({}).split("{")[0] }, /bad, line 2: .*cut short before its JSON/],
    [{ TOPICS, bad: brokers({ 1: "a", 2: "b" }).slice(0, -2) }, /bad, line 5: The list of brokers is cut short/],
    [{ TOPICS, bad: `${BEFORE}eu-1:` }, /bad, line 4: This row is cut short/],
    [{ TOPICS, bad: BEFORE + AFTER }, /bad, line 4: 007-0 is listed again/],
    [{ TOPICS, bad: brokers({ 1: "a", 2: "b" }) }, /bad: Broker 3 is missing, yet it leads/],
    [{ TOPICS, BEFORE, bad: AFTER }, /bad: .*--interval/],
    [{ bad: TOPICS.replace("2,1", "2,2") }, /bad, line 2: eu-1-0 has a broker twice/],
    [{ bad: TOPICS.replaceAll("007", "$(id)") }, /bad, line 5: "\$\(id\)" is no name of a topic/],
    [
      { bad: { partitions: [{ topic: "a", partition: null }] } },
      /bad, line 1, partitions\[0\]\.partition: Got nothing/,
    ],
    [{ bad: "\nMetadata for all topics\n" }, /bad, line 2: .*no known format.*kafka-topics\.sh/],
    [{ bad: { version: 1, topics: [] } }, /bad, line 1: This JSON is in no known format/],
    [{ bad: { errorMessage: "Not ready" } }, /bad, line 1: This is an error, not a dump: "Not ready"/],
    [{ bad: { progress: [], version: 1 } }, /bad, line 1: This is a report of progress/],
    [{ bad: "" }, /bad: The file is empty/],
    [{ bad: BEFORE }, /bad: No file lists the partitions' replicas/],
  ])("is refused at its place: %#", async (files, message) => {
    expect(await refusal("kafka", files)).toMatch(message);
  });

  it.each([
    [{ TOPICS, AFTER, bad: BEFORE }, /bad: .*3 went back and 0 rose. Give the earlier snapshot first/],
    [{ TOPICS, BEFORE, AFTER, bad: AFTER }, /bad: This is a third snapshot/],
  ])("is refused among snapshots: %#", async (files, message) => {
    expect(await refusal("kafka", files, { interval: 10 })).toMatch(message);
  });
});

describe("what four brokers of Kafka 0.9 printed", () => {
  const real = (...names) => filesIn("test/fixtures/kafka-0.9", ...names);
  const listsIn = async (name) => listsOf((await kafka(real(name))).scenario);
  const run = (lists, ...names) =>
    Object.values(real(...names)).reduce((now, text) => reassign(now, JSON.parse(text), [..."1234"]), lists);

  it("counts the 16,500 messages that were produced", async () => {
    const { scenario } = await kafka(real("topics-before.txt", "offsets-1.txt", "offsets-2.txt"), { interval: 60 });
    expect(60 * scenario.jobs.reduce((total, { writeRate }) => total + writeRate, 0)).toBeCloseTo(16_500, 5);
  });

  it("shows that they ran the waves and the rollbacks as the stand-in does", async () => {
    const [before, after] = [await listsIn("topics-before.txt"), await listsIn("topics-after.txt")];
    expect(run(before, "wave-001.json", "wave-002.json")).toEqual(after);
    expect(run(after, "rollback-002.json", "rollback-001.json")).toEqual(before);
    expect(await listsIn("topics-undone.txt")).toEqual(before);
  });

  it("gives the assignment before a wave, from the output of --execute", async () => {
    expect(await listsIn("topics-before.txt")).toMatchObject(await listsIn("wave-001-execute.txt"));
  });
});
