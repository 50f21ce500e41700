import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { loadScenario, scenarioToYaml, tableToCsv } from "../../index.ts";
import { designFiles, scenarioFiles } from "../../scenarios/design-files.ts";
import { poolwright, scratch } from "../support/command.js";
import { loadPool, loadTable } from "../support/load.js";

const AWKWARD = [
  ...[
    "__proto__",
    "constructor",
    "<<",
    "=",
    "~",
    "null",
    "no",
    "007",
    "1e3",
    "1_0",
    "08:00",
    "a: b",
    "x\u2028y",
    "\ud800",
  ],
  ...[
    "# of orders",
    "#",
    "Total",
    "all",
    "Sum",
    "name",
    "zone",
    "rate",
    "job",
    "time",
    "servers",
    "sep=;",
    "---",
    "GB",
  ],
  ...[
    "a",
    "b",
    "a;b",
    '["a"]',
    "(a)",
    "a b",
    "|name|rate|size|work|servers|",
    "host rate",
    "qps",
    "x (ms)",
    "2 GB",
    "a.b",
  ],
];
const name = fc.oneof(
  fc.string({ unit: "binary", minLength: 1, maxLength: 4 }),
  fc.stringMatching(/^[=+\-@'"[\]#| ;,a1]{1,4}$/),
  {
    arbitrary: fc.constantFrom(...AWKWARD),
    weight: 3,
  },
);
const names = fc.uniqueArray(name, { minLength: 1, maxLength: 3 });
const figure = fc.oneof(fc.constantFrom(1e-7, 1e21, 1.2, 12.345), fc.double({ min: 1e-9, max: 1e9, noNaN: true }));
const byName = (keys) =>
  fc
    .subarray(keys, { minLength: 1 })
    .chain((some) => fc.tuple(...some.map((key) => fc.tuple(fc.constant(key), figure))))
    .map(Object.fromEntries);
const entries = (list, keys, requiredKeys = []) =>
  fc.tuple(
    ...list.map((one) =>
      fc.record(
        { name: fc.constant(one), ...keys },
        { requiredKeys: ["name", ...requiredKeys], noNullPrototype: true },
      ),
    ),
  );

/** All jobs have a layer or none has: a scenario in between is refused, so it is never written. */
const inLayers = (jobs) =>
  fc.oneof(fc.constant(jobs), fc.tuple(...jobs.map((job) => name.map((layer) => ({ ...job, layer })))));

const scenarios = fc.tuple(names, names, names, names).chain(([servers, jobs, profiles, resources]) => {
  const some = fc.shuffledSubarray(servers);
  const amounts = fc.oneof(byName(resources), byName(["memory", "GPU"]));
  const range = fc.constantFrom(2, { max: 3 }, { min: 1, max: 2 });
  const options = fc.constantFrom([servers], [{ servers, weight: 1e-7 }, servers]);
  return fc.record(
    {
      version: fc.constant(1),
      model: fc.constant("pool"),
      name,
      policy: fc.constantFrom("cancel-on-start", "random"),
      servers: entries(servers, {
        rate: figure,
        workers: fc.constant(4),
        zone: name,
        storage: figure,
        reserved: figure,
        limits: amounts,
        down: fc.boolean(),
      }),
      jobs: entries(
        jobs,
        {
          rate: figure,
          writeRate: figure,
          size: figure,
          servers: some,
          allowed: some,
          options,
          group: name,
          uses: amounts,
          replicas: fc.oneof(range, fc.constant("all")),
        },
        ["rate"],
      ).chain(inLayers),
      profiles: entries(profiles, { rates: byName(jobs), writeRates: byName(jobs) }),
      optimize: fc.constant({ maxPerGroup: Object.fromEntries(resources.map((group) => [group, 1])) }),
    },
    { noNullPrototype: true },
  );
});

/** Sorted pairs in place of maps, since a comparison of objects trips over the keys `__proto__` and `constructor`. */
function pairs(value) {
  if (typeof value !== "object" || Array.isArray(value)) return value.map?.(pairs) ?? value;
  return Object.keys(value)
    .sort()
    .map((key) => [key, pairs(value[key])]);
}

function loadFiles(files) {
  const folder = scratch(Object.fromEntries(files.map(({ file, content }) => [file, content])));
  return loadScenario(join(folder, files[0].file), { onWarning: () => {} });
}

describe("whatever the names", () => {
  it("a scenario reads back from its YAML, also in a reader of YAML 1.1", async () => {
    const readsBack = async (scenario) => {
      const content = scenarioToYaml(scenario);
      expect(pairs(await loadFiles([{ file: "s.yaml", content }]))).toEqual(pairs(scenario));
      expect(pairs(parse(content, { version: "1.1" }))).toEqual(pairs(scenario));
    };
    await fc.assert(fc.asyncProperty(scenarios, readsBack), { numRuns: 60 });
  });

  it("a scenario reads back from its tables", async () => {
    const tabled = new Set();
    const readsBack = async (scenario) => {
      const files = scenarioFiles(scenario, "s.yaml", (list) => `${list}.csv`);
      for (const { file } of files) tabled.add(file);
      expect(pairs(await loadFiles(files))).toEqual(pairs(scenario));
    };
    await fc.assert(fc.asyncProperty(scenarios, readsBack), { numRuns: 120 });
    expect(tabled.size).toBe(4);
  });

  it("a placement reads back as a job table", async () => {
    const readsBack = async (jobs, servers) => {
      const rows = jobs.map((job, j) => [job, servers.slice(j % servers.length), 1]);
      const csv = tableToCsv({ file: "", columns: ["job", "servers", "rate"], rows });
      const loaded = await loadTable("jobs", csv, {
        servers: [...new Set([...servers, "a;b"])].map((one) => ({ name: one })),
      });
      expect(loaded.jobs.map((job) => [job.name, job.servers, job.rate])).toEqual(rows);
    };
    await fc.assert(fc.asyncProperty(names, names, readsBack), { numRuns: 120 });
  });
});

describe("a written scenario", () => {
  const pool = (count) => ({
    model: "pool",
    servers: 3,
    load: 0.5,
    jobs: Array.from({ length: count }, (_, j) => ({
      name: `1e-7 ${"x".repeat(900)}${j}`,
      rate: 1e-7,
      servers: ["1", "2"],
      pinned: true,
    })),
  });

  it.each([1, 400])("has a point before each exponent, with %i jobs", async (count) => {
    const content = scenarioToYaml(pool(count));
    expect(content.match(/rate"?: ?1\.0e-7/g)).toHaveLength(count);
    expect(await loadFiles([{ file: "s.yaml", content }])).toEqual({ version: 1, ...pool(count) });
  });

  it("keeps a long list in a table, which is guarded like the design itself", () => {
    const folder = scratch({ "large.json": pool(400), "small.json": pool(1) });
    const run = (...args) => poolwright(folder, "optimize", ...args, "--json", "--out", "out");
    const { objective } = JSON.parse(run("large.json", "--set", "servers=2").stdout);
    expect(readFileSync(join(folder, "out/design.yaml"), "utf8")).toContain("jobs: design-jobs.csv");
    expect(JSON.parse(poolwright(folder, "evaluate", "out/design.yaml", "--json").stdout).meanResponseTime).toBe(
      objective.value,
    );
    expect(run("out/design-jobs.csv", "--servers", "3").stderr).toContain("would overwrite this input");
    expect(run("small.json").stderr).toContain("still holds design-jobs.csv");
    expect(readdirSync(join(folder, "out")).filter((file) => file.endsWith(".tmp"))).toEqual([]);
  });

  it("says in its placement that sizes are bytes, so that it goes with servers whose storage has units", async () => {
    const table = { file: "placement.csv", columns: ["job", "rate", "size"], rows: [["a", 1, 2e9]] };
    const { content } = designFiles({ ...pool(1), sizeUnit: "bytes" }, [table]).at(-1);
    const loaded = await loadPool({ jobs: "p.csv", servers: [{ name: "n1", storage: "1 TB" }] }, { "p.csv": content });
    expect([loaded.jobs[0].size, loaded.servers[0].storage]).toEqual([2e9, 1e12]);
  });
});
