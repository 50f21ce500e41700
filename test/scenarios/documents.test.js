import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { evaluate, InputError, LimitError, loadScenario, optimize, scenarioToYaml } from "../../index.ts";
import { scenarioJsonSchema } from "../../scenarios/json-schema.ts";
import { outline } from "../../scenarios/read/outline.ts";
import { ROOT, scratch } from "../support/command.js";

const POOL = `model: pool
servers:
  - { name: 007, rate: 2 }
  - { name: 1.10 }
jobs:
  - { name: no, rate: 1, servers: [007, 1.10] }
  - { name: null, rate: 0.5, servers: [1.10] }
`;

function load(text, options = {}, others = {}) {
  return loadScenario(join(scratch({ "pool.yaml": text, ...others }), "pool.yaml"), {
    onWarning: () => {},
    ...options,
  });
}

describe("an override", () => {
  it.each([
    ["servers.007.rate=5", [5, undefined]],
    ["servers.1.10.rate=5", [2, 5]],
    ["servers[1].rate=5", [2, 5]],
  ])("finds its entry by name, or by an index in brackets: %s", async (setting, rates) => {
    expect((await load(POOL, { set: [setting] })).servers.map(({ rate }) => rate)).toEqual(rates);
  });

  it.each([
    ["servers.1.rate=5", /no entry "1".*index from \[0\] to \[1\]/],
    ["maxMoves=3", /It belongs under "optimize"/],
    ["simulate.service=lognormal", /as in \{kind: /],
  ])("is refused with a mend: %s", async (setting, message) => {
    await expect(load(POOL, { set: [setting] })).rejects.toThrow(message);
  });
});

describe("a scenario file", () => {
  it("keeps names as they were typed", async () => {
    const { servers, jobs } = await evaluate(await load(POOL));
    expect([...servers, ...jobs].map(({ name }) => name)).toEqual(["007", "1.10", "no", "null"]);
  });

  it("gives the same scenario as JSON, in UTF-16 and with its lists in tables", async () => {
    const scenario = await load(POOL);
    const tables = {
      "s.csv": "host,speed\n007,2\n1.10,\n",
      "j.tsv": "name\trate\tservers\nno\t1\t007, 1.10\nnull\t0.5\t1.10\n",
    };
    expect(await load(JSON.stringify(scenario))).toEqual(scenario);
    expect(await load(Buffer.from(`\uFEFF${POOL}`, "utf16le"))).toEqual(scenario);
    expect(await load("model: pool\nservers: s.csv\njobs: j.tsv\n", {}, tables)).toEqual(scenario);
  });

  it("takes overrides by key, index and name", async () => {
    const set = ["load=0.5", "jobs.no.rate=3", "servers[1].rate=4", "optimize.replicas={min: 1}", "jobs.1=null"];
    expect(await load(POOL, { set })).toMatchObject({
      load: 0.5,
      servers: [{ rate: 2 }, { rate: 4 }],
      jobs: [{ rate: 3 }],
      optimize: { replicas: { min: 1 } },
    });
  });

  it("reads back from its YAML unchanged, whatever the names", async () => {
    const name = fc.oneof(
      fc.string({ unit: "binary", minLength: 1 }),
      fc.constantFrom("007", "~", "no", "1e3", "__proto__", "a: b", "<<"),
    );
    const readsBack = async (job, server) => {
      const scenario = {
        model: "pool",
        servers: [{ name: server, zone: job }],
        jobs: [{ name: job, rate: 0.1, servers: [server] }],
      };
      expect(await load(scenarioToYaml(scenario))).toEqual({ version: 1, ...scenario });
    };
    await fc.assert(fc.asyncProperty(name, name, readsBack), { numRuns: 100 });
  });

  it("gives an alias the anchor above it, also where a merge repeats it", async () => {
    const { jobs } = await load(`model: pool
jobs:
  - { name: a, rate: 1, servers: &pair [1, 2] }
  - &b { name: b, rate: 1, servers: *pair }
  - { name: c, rate: 1, servers: &pair [3, 4] }
  - { <<: *b, name: d }
  - { name: e, rate: 1, servers: *pair }`);
    expect(jobs.map(({ servers }) => servers.join(""))).toEqual(["12", "12", "34", "12", "34"]);
  });

  it.each([0, 300_000])("takes a JSON null for no value, with %i spaces after it", async (spaces) => {
    const json = (job) => JSON.stringify({ model: "pool", name: null, jobs: [job] }) + " ".repeat(spaces);
    expect(await load(json({ name: true, rate: 1, size: null }))).toEqual({
      model: "pool",
      jobs: [{ name: "true", rate: 1 }],
    });
    await expect(load(json({ name: null, rate: 1 }))).rejects.toThrow('"name" is missing');
    await expect(load(json({ name: "a", rate: 1, servers: [null] }))).rejects.toThrow("Got nothing");
  });

  it("checks the rate of a job of any name, and takes a name with dots in an override", async () => {
    const text = "model: pool\nprofiles: [{name: day, rates: {zone: 1, __proto__: 2}}]";
    const { profiles } = await load(text, { set: ["profiles.day.rates.a.name=3"] });
    expect(Object.entries(profiles[0].rates).flat()).toEqual(["zone", 1, "__proto__", 2, "a.name", 3]);
    await expect(load(text.replace("2", "-2"))).rejects.toThrow(/line 2, profiles\[0\]\.rates\.__proto__: Got -2/);
  });

  it("is checked again once a program has changed it, however long it is", async () => {
    const jobs = Array.from({ length: 6000 }, (_, j) => ({ name: `j${j}`, rate: 1 }));
    const scenario = await load(JSON.stringify({ model: "pool", jobs }));
    scenario.jobs[5999].rate = -1;
    await expect(evaluate(scenario)).rejects.toThrow(/jobs\[5999\]\.rate: Got -1/);
  });

  it("has the same parts and faults when it is parsed piece by piece", () => {
    const style = fc.record({ collectionStyle: fc.constantFrom("block", "flow"), lineWidth: fc.constantFrom(0, 30) });
    const list = fc.array(fc.jsonValue({ maxDepth: 2 }), { minLength: 6 });
    const agrees = (data, options, cut) => {
      const text = stringify({ a: data, b: data, c: 1, d: [data, data] }, options);
      expect(outline(text, 1)).toEqual(outline(text, Number.POSITIVE_INFINITY));
      const damaged = text.slice(0, cut % text.length) + text.slice((cut % text.length) + 1);
      expect("code" in outline(damaged, 1)).toBe("code" in outline(damaged, Number.POSITIVE_INFINITY));
    };
    fc.assert(fc.property(list, style, fc.nat(), agrees), { numRuns: 40 });
  });

  it("has a bundled JSON Schema that is up to date", () => {
    expect(JSON.parse(readFileSync(join(ROOT, "scenarios/scenario.schema.json"), "utf8"))).toEqual(
      scenarioJsonSchema(),
    );
  });
});

describe("bad input", () => {
  it.each([
    [
      POOL.replace("rate: 2", "rat: 2"),
      /pool\.yaml, line 3, servers\[0\]\.rat: Unknown key "rat"\. Did you mean "rate"/,
    ],
    [POOL.replace("[1.10]", "[1.1]"), /line 7, jobs\[1\]\.servers\[0\]: Unknown server "1\.1"/],
    [POOL.replace("name: null", "name: no"), /line 7.*"no" is repeated/],
    [POOL.replace("rate: 0.5", "rate: -1"), /line 7, jobs\[1\]\.rate: Got -1\. Give 0 or more/],
    [POOL.replace("rate: 0.5", "rate: fast"), /line 7.*Give a number/],
    [POOL.replace("rate: 0.5", "rate: .nan"), /line 7.*Give a number/],
    [POOL.replace("[1.10]", "[]"), /line 7.*has no server/],
    [POOL.replace("pool", "pol"), /line 1, model.*Did you mean "pool"/],
    [`${POOL}version: 2\n`, /line 8.*reads version 1/],
    [`${POOL}model: pool\n`, /line 8.*"model" is repeated/],
    [POOL.replace("}\njobs", "\njobs"), /pool\.yaml, line \d/],
    ["model: pool\nservers: 2\njobs: gone.csv\n", /gone\.csv: There is no such file/],
    ["\n", /pool\.yaml: The file is empty/],
  ])("is refused with its place and a mend: case %#", async (text, message) => {
    await expect(load(text).then(evaluate)).rejects.toThrow(message);
  });

  it.each([
    ["optimize.replicas=3", /--set optimize\.replicas=3: 3 replicas need as many servers, but the pool has 2/],
    ["optimize.replicas={min: 2, max: 1}", /above the greatest/],
    ["optimize.spread=zone", /line 3.*has no zone/],
    ["optimize.objective=percentile", /only the means are known/],
    ["include.percentiles=[99]", /--set include.percentiles.*cancel-on-complete/],
    ["jobs.no.allowed=[8]", /Unknown server "8"/],
  ])("to a placement is refused: %s", async (setting, message) => {
    await expect(load(POOL, { set: [setting] }).then(optimize)).rejects.toThrow(message);
  });

  const bomb = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
  it.each([
    ["aliases", `k0: &a0 [1]\n${bomb.join("\n")}`],
    ["nesting", `a: ${"[".repeat(50_000)}`],
    [
      "servers",
      "model: pool\nload: 0.5\ntopology: {shape: ring, degree: 2}\nservers: [{name: a, count: 2000000}, {name: b}]",
    ],
  ])("past the limit on %s is refused", async (_, text) => {
    await expect(load(text).then(evaluate)).rejects.toThrow(LimitError);
  });
});

describe("damaged files", () => {
  const pieces = [..."\n\t ,;:\"'[]{}#&*!|>-%.0\\\0é", "1e999", "NaN", "\r", "__proto__", "null", "<<: "];
  const edit = fc.record({ at: fc.nat(400), cut: fc.nat(6), put: fc.constantFrom("", ...pieces) });
  const damage = (text, edits) =>
    edits.reduce(
      (now, { at, cut, put }) => now.slice(0, at % (now.length + 1)) + put + now.slice((at % (now.length + 1)) + cut),
      text,
    );

  it.each([
    ["pool.yaml", POOL],
    ["pool.json", '{"model": "pool", "servers": 2, "jobs": [{"name": "a", "rate": 0.5, "servers": ["1", "2"]}]}'],
    ["pulling.yaml", "model: pulling\nservers: 3\nstrategy: {kind: table, from: -1, rates: [2, 1, 0.5]}\n"],
    ["jobs.csv", 'name,rate,servers,pinned\na,0.5,"1,2",yes\nb,25%,2,no\nTotal,0.75,,\n'],
    [
      "copies.csv",
      "index shard prirep node qps size\nlogs  0     p      1    0.1 2gb\nlogs  0     r      2    0.2 1gb\n",
    ],
    ["rows.csv", '[{"name": "a", "08:00": 0.1, "09:00": null, "replicas": [1, 2]}]'],
  ])("give a result with no NaN or an input error: %s", async (file, text) => {
    const survives = async (edits) => {
      const options = { onWarning: () => {}, servers: file.endsWith(".csv") ? 2 : undefined };
      const outcome = await loadScenario(join(scratch({ [file]: damage(text, edits) }), file), options)
        .then((scenario) => evaluate(scenario, { curves: false }))
        .catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(inspect(outcome, { depth: null })).not.toMatch(/: NaN\b/);
    };
    await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), survives), { numRuns: 150 });
  });
});
