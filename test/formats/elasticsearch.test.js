import { describe, expect, it } from "vitest";
import { catShards, nodeStats, reroute } from "./search-cluster.js";
import { filesIn, importing, listsOf, refusal } from "./support.js";

const search = (files, options) => importing("elasticsearch", files, options);
const SHARDS = `index shard prirep state        docs  store ip        node
logs  0     r      STARTED      8120 12.9gb 192.0.2.1 data one
logs  0     p      STARTED      8120  1.5gb 192.0.2.2 data two
logs  1     p      RELOCATING   8120    2kb 192.0.2.1 data one -> 192.0.2.3 Xw4Tq9bL data three
logs  1     r      UNASSIGNED
logs  2     p      STARTED        52    10b 192.0.2.2 data two
logs  2     r      INITIALIZING             192.0.2.1 data one
lost  0     p      UNASSIGNED
`;
const BARE = SHARDS.slice(SHARDS.indexOf("\n") + 1);

describe("_cat/shards", () => {
  it.each([
    ["with a header", SHARDS],
    ["without one", BARE],
    ["without its padding", SHARDS.replace(/ +/g, " ")],
    ["with the dataset column", BARE.replace(/(\S+b) /g, "$1 9tb ")],
    ["with masked addresses", BARE.replace(/192\.0\.2\.\d/g, "x.x.x.x")],
    ["with IPv6 addresses", BARE.replaceAll("192.0.2.", "2001:db8::")],
  ])("%s puts the primary first, pins what is unsettled and leaves out what is unassigned", async (_, text) => {
    const { scenario, servers, warnings } = await search({ text });
    expect(scenario.jobs.map(({ name, servers, size, pinned }) => [name, servers, size, pinned])).toEqual([
      ["logs/0", ["data two", "data one"], 1.5 * 2 ** 30, undefined],
      ["logs/1", ["data one"], 2048, true],
      ["logs/2", ["data two"], 10, true],
    ]);
    expect(Object.keys(servers)).toEqual(["data one", "data two", "data three"]);
    expect(warnings).toMatch(
      /\(lost\/0\) had only unassigned.*\(logs\/1\) had an unassigned.*logs\/2\) had a copy that was relocating/s,
    );
  });

  it("loses no row that looks like a prompt or a command", async () => {
    const names = ["curl", "$", "%", "logs@prod", "10:11:12"];
    const text = `$ curl localhost:9200/_cat/shards\n${names.map((name) => `${name} 0 p STARTED 3 1kb 10.0.0.2 node #\n`).join("")}`;
    const { jobs, servers } = await search({
      text: text.replaceAll("node #", "es@a #"),
      zones: "node host ip attr value\nes@b h 10.0.0.1 zone 5%\n",
      disks: "0 0b 1b 1b 2b 50 h 10.0.0.1 es@b\n",
    });
    expect(Object.keys(jobs)).toEqual(names.map((name) => `${name}/0`));
    expect(servers["es@b"].zone).toBe("5%");
  });
});

describe("two snapshots of shards", () => {
  const before = catShards(
    "a|0|p|STARTED|5|n1|100|50",
    "a|0|r|STARTED|5|n2|700|50",
    "a|1|p|STARTED|5|n1|0|0",
    "a|1|r|STARTED|5|n2|900|0",
  );
  const rates = async (...rows) => {
    const after = catShards("a|0|r|STARTED|6|n2|900|80", "a|0|p|STARTED|7|n1|200|80", ...rows);
    const { scenario, warnings } = await search({ before, after }, { interval: 10 });
    return { warnings, rates: scenario.jobs.map(({ rate, writeRate }) => [rate, writeRate]), scenario };
  };

  it("add the copies' searches, count each write once, and take sizes from the later", async () => {
    const found = await rates("a|1|p|STARTED|5|n1|40|10", "a|1|r|STARTED|5|n2|920|10");
    expect([found.rates, found.scenario.jobs[0].size, found.warnings]).toEqual([
      [
        [30, 3],
        [6, 1],
      ],
      7,
      "",
    ]);
  });

  it.each([
    ["restarted", "a|1|r|STARTED|5|n2|3|1"],
    ["moved", "a|1|r|STARTED|5|n3|5000|1"],
  ])("take a copy that %s to be like the other", async (_, row) => {
    const found = await rates("a|1|p|STARTED|5|n1|40|10", row);
    expect(found.rates[1]).toEqual([8, 1]);
    expect(found.warnings).toMatch(/A copy of a\/1 moved or restarted/);
  });

  it("warn of a shard that is in one only", async () => {
    expect((await rates()).warnings).toMatch(/after lacks a\/1, which .*before has/);
  });

  it("are the same from _stats, whose ids become names", async () => {
    const copy = (node, primary, queries, writes) => ({
      routing: { state: "STARTED", primary, node, relocating_node: null },
      ...{ store: { size_in_bytes: 7 }, search: { query_total: queries }, indexing: { index_total: writes } },
    });
    const stats = (...copies) => ({ _shards: { failed: 0 }, indices: { a: { shards: { 0: copies } } } });
    const files = {
      first: stats(copy("id-n1", true, 100, 50), copy("id-n2", false, 700, 50)),
      nodes: nodeStats({ n1: {}, n2: {} }),
      second: stats(copy("id-n2", false, 900, 80), copy("id-n1", true, 200, 80)),
    };
    const { jobs } = await search(files, { interval: 10 });
    expect(jobs["a/0"]).toMatchObject({ servers: ["n1", "n2"], rate: 30, writeRate: 3, size: 7 });
  });
});

describe("the cluster's own rules", () => {
  const shards = catShards("new|0|p|STARTED|30|h1", "old|0|p|STARTED|50|w1");
  const nodes = nodeStats({
    h1: { roles: ["data_hot"], zone: "a", site: "x", used: 100 },
    h2: { roles: ["data_hot", "ingest"], zone: "b", site: "y" },
    w1: { roles: ["data_warm"], zone: "a", site: "x" },
    m1: { roles: ["master"] },
  });
  const withSettings = (settings) => search({ shards, nodes, settings });
  const KEY = "cluster.routing.allocation";

  it("hold a shard to its tier, and count other data on a disk", async () => {
    const { scenario, jobs, servers } = await search({ shards, nodes });
    expect([jobs["new/0"].allowed, jobs["old/0"].allowed]).toEqual([["h1", "h2"], ["w1"]]);
    expect(Object.keys(servers)).toEqual(["h1", "h2", "w1"]);
    expect(servers.h1).toMatchObject({ zone: "a", storage: 1000, reserved: 70 });
    expect(scenario.optimize).toMatchObject({ spread: "even", maxFill: 0.85 });
  });

  it("come from the settings, of which transient ones win", async () => {
    const { scenario, servers } = await withSettings({
      transient: { [`${KEY}.disk.watermark.low`]: "70%" },
      persistent: { [`${KEY}.disk.watermark.low`]: "0.8", [`${KEY}.awareness.attributes`]: ["site"] },
      defaults: { [`${KEY}.total_shards_per_node`]: "5" },
    });
    expect(scenario.optimize.maxFill).toBe(0.7);
    expect(servers.h2).toMatchObject({ zone: "y", maxCopies: 5 });
  });

  it("take a watermark in bytes as space to keep free", async () => {
    const { scenario, servers } = await withSettings({ persistent: { [`${KEY}.disk.watermark.low`]: "200b" } });
    expect([scenario.optimize.maxFill, servers.h1.reserved]).toEqual([1, 270]);
  });
});

describe("a bad Elasticsearch dump", () => {
  it.each([
    [SHARDS.slice(0, SHARDS.indexOf("Xw4")), /bad, line 4: .*cut short/],
    [SHARDS.slice(0, SHARDS.indexOf("logs  0     p")), /bad, line 2: logs\/0 needs one row for its primary/],
    [SHARDS.slice(0, SHARDS.lastIndexOf("ne\n")), /bad, line 7: .*"data o", which looks like "data one" cut short/],
    [SHARDS + BARE, /bad, line 9: logs\/0 is on data one twice/],
    [SHARDS.replace("1.5gb", "1.5xb"), /bad, line 3: "1.5xb" is no size/],
    ["logs 0 p STARTED 5 n1 910 52\n", /bad, line 1: .*not in the default columns.*"\?v"/],
    [JSON.stringify(catShards("a|0|p|STARTED|5|n1"), null, 1).slice(0, -8), /bad, line 8: The JSON is cut short/],
    [{ indices: { a: { total: {} } } }, /bad, line 1, indices\.a: .*"level=shards"/],
    [{ nodes: { a: { name: "n" }, b: { name: "n" } } }, /bad, line 1, nodes\.b: Two nodes are named "n"/],
    [{ error: { reason: "missing credentials" }, status: 401 }, /bad, line 1: This is an error.*missing credentials/],
    ["health status index\ngreen  open   logs\n", /bad, line 1: .*no known format/],
  ])("is refused at its place: %#", async (bad, message) => {
    expect(await refusal("elasticsearch", { bad })).toMatch(message);
  });
});

describe("what four nodes of OpenSearch 2.19 printed", () => {
  const real = (...names) => filesIn("test/fixtures/opensearch-2.19", ...names);
  const read = (names, options) => importing("OpenSearch", real(...names), options);
  const listsIn = async (name) => listsOf((await read([name])).scenario);

  it("is the same with headers, without, and as JSON", async () => {
    const tables = ["shards", "allocation", "nodes", "nodeattrs"];
    const { scenario, servers } = await read(tables.map((name) => `cat-${name}.txt`));
    expect(servers["it's $4"]).toMatchObject({ zone: "west", storage: Math.round(251.9 * 2 ** 30) });
    expect([scenario.jobs.length, scenario.servers.length]).toEqual([14, 4]);
    for (const names of [
      tables.map((name) => `bare-${name}.txt`),
      ["cat-shards.txt", "cat-allocation.json", "cat-nodes.txt", "cat-nodeattrs.txt"],
    ])
      expect((await read(names)).scenario).toMatchObject({ jobs: scenario.jobs, servers: scenario.servers });
  });

  it.each(["txt", "json"])("gives rates from short column names: %s", async (form) => {
    const { jobs, servers } = await read(["nodes.json", `shards-1.${form}`, `shards-2.${form}`], { interval: 10 });
    expect(jobs["logs-2031.04/0"]).toMatchObject({ rate: 20, writeRate: 3.2, servers: ["data one", "data-2"] });
    expect(servers["data one"].zone).toBe("east");
  });

  it("shows that they ran the wave and its rollback as the stand-in does", async () => {
    const [before, after] = [await listsIn("shards-2.json"), await listsIn("shards-3.json")];
    const [wave, rollback] = Object.values(real("wave-001.json", "rollback-001.json")).map((text) => JSON.parse(text));
    expect(reroute(before, wave)).toEqual(after);
    expect(reroute(after, rollback)).toEqual(await listsIn("shards-5.json"));
  });

  it("gives a rate to copies whose counters a move set back", async () => {
    const { jobs, warnings } = await read(["shards-2.json", "shards-4.json"], { interval: 10 });
    expect(jobs["logs-2031.04/0"].rate).toBe((2 * (199 - 141)) / 10);
    expect(warnings).toMatch(/No copy of users\/0 kept its counters/);
  });

  it("while a node was being emptied pins what moves, and warns of the filter", async () => {
    const { scenario, warnings } = await read(["moving-shards.txt", "moving-settings.json"]);
    const pinned = scenario.jobs.filter((job) => job.pinned).map(({ name }) => name);
    expect(pinned).toEqual(["logs-2031.04/1", "logs-2031.04/2", "users/2"]);
    expect(warnings).toMatch(/\(yellow\/0\) had an unassigned copy.*exclude\._name: data-3/s);
  });

  it("takes a shard that is leaving a drained node as gone from it, so that a plan exists", async () => {
    const { jobs } = await read(["moving-shards.txt"], { table: "name,drain\ndata-3,true\n" });
    expect(jobs["users/2"]).toMatchObject({ servers: ["data-2"], pinned: true });
    expect(jobs["logs-2031.04/2"].servers).toEqual(["data one", "it's $4"]);
  });
});
