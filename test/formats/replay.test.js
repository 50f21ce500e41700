// The files of a plan, run against stand-ins that share no code with what wrote them.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { optimizeDesign } from "../../index.ts";
import { brokers, offsets, reassign, topics } from "./kafka-cluster.js";
import { catShards, nodeStats, reroute, unordered } from "./search-cluster.js";
import { filesIn, importing, listsOf } from "./support.js";

const numRuns = 3;
const mapValues = (object, to) =>
  Object.fromEntries(Object.entries(object).map(([key, value], i) => [key, to(value, key, i)]));

/** A short search, with its files under apply/ parsed. */
async function planning(scenario, rules = {}) {
  const given = { ...scenario, optimize: { ...scenario.optimize, effort: 0.01, ...rules } };
  const { result, applyFiles = [] } = await optimizeDesign(given, { threads: 1, onWarning: () => {} });
  const named = (start) =>
    applyFiles.filter(({ file }) => file.startsWith(`apply/${start}`)).map(({ content }) => JSON.parse(content));
  const lists = result.design && Object.fromEntries(result.design.placement.map(({ job, servers }) => [job, servers]));
  return { result, lists, named, waves: named("wave"), rollbacks: named("rollback") };
}

/** Jobs of 1 to 3 copies on the first five of six servers, so that the last is empty. */
const jobsOn = (servers) =>
  fc.array(
    fc.record({
      list: fc.shuffledSubarray(servers.slice(0, 5), { minLength: 1, maxLength: 3 }),
      count: fc.integer({ min: 100, max: 1000 }),
      size: fc.integer({ min: 10, max: 100 }),
    }),
    { minLength: 6, maxLength: 12 },
  );

describe("a Kafka plan", () => {
  const IDS = ["0", "1", "2", "7", "10", "1001"];
  const cluster = fc.record({
    jobs: jobsOn(IDS),
    racks: fc.constantFrom(0, 2, 3),
    dead: fc.subarray(IDS.slice(0, 2)),
    drained: fc.boolean(),
  });

  it("is taken wave by wave, ends in the design, and is undone by its rollbacks", async () => {
    let waved = 0;
    const holds = async ({ jobs, racks, dead, drained }) => {
      const lists = Object.fromEntries(jobs.map(({ list }, j) => [`t-${j}-0`, list]));
      const up = IDS.filter((id) => !dead.includes(id));
      const { scenario } = await importing(
        "kafka",
        {
          topics: topics(lists, { dead }),
          brokers: brokers(Object.fromEntries(up.map((id, k) => [id, racks ? `r${k % racks}` : null]))),
          before: offsets(mapValues(lists, () => 0)),
          after: offsets(mapValues(lists, (_list, _name, j) => jobs[j].count)),
        },
        { interval: 10, load: 0.05, table: drained && "name,drain\n7,true\n" },
      );
      const plan = await planning(scenario, { movesPerServer: 1 });
      const states = [lists];
      for (const wave of plan.waves) states.push(reassign(states.at(-1), wave, up));
      expect(states.at(-1)).toEqual(plan.lists);
      for (const [i, undo] of plan.rollbacks.entries()) expect(reassign(states[i + 1], undo, IDS)).toEqual(states[i]);
      for (const [name, list] of Object.entries(plan.lists)) {
        if (lists[name].every((id) => dead.includes(id))) expect(list).toEqual(lists[name]);
        else expect(list.filter((id) => dead.includes(id) || (drained && id === "7"))).toEqual([]);
      }
      if (plan.waves.length > 1) waved++;
    };
    await fc.assert(fc.asyncProperty(cluster, holds), { numRuns, endOnFailure: true });
    expect(waved).toBeGreaterThan(0);
  });

  it("is empty once real brokers have run the first", async () => {
    const files = filesIn("test/fixtures/kafka-0.9", "topics-after.txt", "offsets-3.txt", "offsets-4.txt");
    const table = "name,rate\n1,600\n2,600\n3,600\n4,600\n";
    const { result } = await planning((await importing("kafka", files, { interval: 60, table })).scenario);
    expect(result.apply).toMatchObject({ files: [], cautions: [], steps: [] });
  });

  it("has a wave for a change of leader alone", async () => {
    const lists = { "a-0": ["1", "2"], "a-1": ["1", "2"] };
    const { scenario } = await importing("kafka", { topics: topics(lists) });
    const { result, waves } = await planning(scenario);
    expect(result.design.moves).toEqual([]);
    expect(
      Object.values(reassign(lists, waves[0], ["1", "2"]))
        .map(([leader]) => leader)
        .sort(),
    ).toEqual(["1", "2"]);
  });
});

describe("an Elasticsearch plan", () => {
  const NODES = ["a", "data one", "c", "d", "e", "f"];
  const cluster = fc.record({ jobs: jobsOn(NODES), zones: fc.constantFrom(1, 2, 3), drained: fc.boolean() });

  it("passes the deciders wave by wave, ends in the design, and is undone by its rollbacks", async () => {
    let waved = 0;
    const holds = async ({ jobs, zones, drained }) => {
      const zoneOf = (node) => NODES.indexOf(node) % zones;
      const shards = (scale) =>
        catShards(
          ...jobs.flatMap(({ list, count, size }, j) =>
            list.map((node, k) => `i${j}|0|${k ? "r" : "p"}|STARTED|${size}|${node}|${scale * count}|0`),
          ),
        );
      const used = (lists, node) =>
        jobs.reduce((total, { size }, j) => total + (lists[`i${j}/0`].includes(node) ? size : 0), 100);
      const lists = Object.fromEntries(jobs.map(({ list }, j) => [`i${j}/0`, list]));
      const total = Math.ceil(Math.max(600, ...NODES.map((node) => used(lists, node))) / 0.7);
      const nodes = Object.fromEntries(
        NODES.map((node) => [node, { zone: `z${zoneOf(node)}`, total, used: used(lists, node) }]),
      );
      const { scenario } = await importing(
        "elasticsearch",
        { nodes: nodeStats(nodes), before: shards(0), after: shards(1) },
        { interval: 10, load: 0.05, table: drained && "name,drain\nc,true\n" },
      );
      expect(listsOf(scenario)).toEqual(lists);
      const plan = await planning(scenario, { movesPerServer: 1 });
      const states = [lists];
      for (const wave of plan.waves) {
        const now = states.at(-1);
        const filled = Object.fromEntries(NODES.map((node) => [node, used(now, node)]));
        const decide = (name, list, target) => {
          const together = list.filter((node) => zoneOf(node) === zoneOf(target)).length;
          expect(together, `${name} on ${list}`).toBeLessThanOrEqual(Math.ceil(list.length / zones));
          filled[target] += jobs[Number(name.slice(1, -2))].size;
          expect(filled[target]).toBeLessThanOrEqual(0.85 * total);
        };
        states.push(reroute(now, wave, decide));
      }
      expect(unordered(states.at(-1))).toEqual(unordered(plan.lists));
      for (const [i, undo] of plan.rollbacks.entries()) expect(reroute(states[i + 1], undo)).toEqual(states[i]);
      if (drained) expect(Object.values(plan.lists).flat()).not.toContain("c");
      if (plan.waves.length > 1) waved++;
    };
    await fc.assert(fc.asyncProperty(cluster, holds), { numRuns, endOnFailure: true });
    expect(waved).toBeGreaterThan(0);
  });

  it("asks for no new copy, and says so", async () => {
    const shards = catShards("a|0|p|STARTED|1|n1", "b|0|p|STARTED|1|n2");
    const { scenario } = await importing("elasticsearch", { shards });
    const { result } = await planning({ ...scenario, jobs: scenario.jobs.map((job) => ({ ...job, replicas: 2 })) });
    expect(result.apply.files).toEqual([]);
    expect(result.apply.cautions.join()).toMatch(/number of copies of 2 shards.*number_of_replicas/);
  });
});

describe("a map of experts", () => {
  it("fills every slot, holds the design, and has a row for a dense layer", async () => {
    const counts = {
      logical_count: [
        [0, 0, 0, 0, 0],
        [900, 10, 0, 40, 50],
        [5, 5, 700, 300, 5],
      ],
    };
    const { scenario } = await importing("experts", { counts }, { servers: 11, slots: 2 });
    const { lists, named, result } = await planning(scenario);
    const [{ physical_to_logical_map: rows, ...others }] = named("expert-map");
    expect([others, rows.map((row) => row.length)]).toEqual([{}, [22, 22, 22]]);
    expect(rows[0]).toEqual(rows[0].map((_, slot) => slot % 5));
    const held = {};
    for (const layer of [1, 2])
      for (const [slot, expert] of rows[layer].entries())
        held[`${layer}/${expert}`] = [...(held[`${layer}/${expert}`] ?? []), `${Math.floor(slot / 2)}`];
    expect(Object.keys(held)).toHaveLength(10);
    expect(unordered(held)).toEqual(unordered(lists));
    expect(result.apply.steps[0].commands).toMatch(/--ep-size 11 .*--ep-num-redundant-experts 17 /s);
  });
});
