import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { scenarioSchema } from "../../scenarios/schema.ts";
import { slotOfKey } from "../../scenarios/slots.ts";
import { ROOT } from "../support/command.js";
import { loadPool } from "../support/load.js";

const textOf = (file) => readFileSync(join(ROOT, file), "utf8");
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, file));
const accepts = new Ajv({ strict: false, code: { optimize: false } }).compile(
  JSON.parse(textOf("scenarios/scenario.schema.json")),
);
const faultsOf = (data) => (accepts(data) ? [] : accepts.errors);

describe("the JSON Schema", () => {
  const bundled = ["scenarios/examples", "reports/examples"].flatMap((folder) => filesIn(folder, ".yaml"));
  const inManual = ["README.md", ...filesIn("docs", ".md")].flatMap((file) =>
    [...textOf(file).matchAll(/^```(?:yaml|json).*\n([^`]*)^```$/gm)].map(([, text]) => ({ file, text })),
  );
  const scenarios = [
    ...bundled.map((file) => ({ file, text: textOf(file) })),
    ...inManual.filter(({ text }) => /^\W*model\b/m.test(text)),
  ];

  it("accepts every bundled example and every scenario in the manual", () => {
    expect(scenarios.length).toBeGreaterThan(bundled.length + 5);
    for (const { file, text } of scenarios) expect(faultsOf(parse(text, { merge: true })), file).toEqual([]);
  });

  it.each([
    { name: null, load: null, policy: null, version: null, optimize: { replicas: null } },
    { servers: [{ name: 7, zone: true, storage: "1.5 TB", reserved: "1kb", limits: { memory: "2GiB", gpus: null } }] },
    { timeUnit: "s", jobs: [{ name: 1.5, rate: 1, work: "3 ms", size: "2gb", group: 1, servers: [1] }] },
    { servers: "t.csv", jobs: "t.csv", profiles: "t.csv", optimize: { maxMovedSize: "1 TB" } },
    { service: { kind: "empirical", sizes: "sizes.csv" }, topology: { shape: "edges", edges: "edges.csv" } },
  ])("accepts what the loader does: %j", async (keys) => {
    await loadPool(keys, { "t.csv": "name,rate,day\na,1,2\n", "sizes.csv": "1\n", "edges.csv": "from,to\n1,2\n" });
    expect(faultsOf({ model: "pool", ...keys })).toEqual([]);
  });

  it.each([{ lod: 1 }, { load: "high" }, { policy: "best" }, { jobs: [{ name: "a", rate: 1, size: "big" }] }])(
    "refuses what the loader does: %j",
    async (keys) => {
      await expect(loadPool(keys)).rejects.toThrow(/s\.json/);
      expect(accepts({ model: "pool", ...keys })).toBe(false);
    },
  );
});

describe("the loader's view of the schema", () => {
  const schema = z.toJSONSchema(scenarioSchema);

  it("holds while the schema has no defaults or transforms, since the loader keeps the data as it is", () => {
    expect(z.toJSONSchema(scenarioSchema, { io: "input" })).toEqual(schema);
  });

  it("knows every map whose keys are names", () => {
    const maps = new Set();
    JSON.stringify(schema, (key, node) => {
      if (!/^\d/.test(key) && [node, ...(node?.anyOf ?? [])].some((one) => one?.propertyNames)) maps.add(key);
      return node;
    });
    expect(maps).toContain("rates");
    expect([...maps].filter((key) => slotOfKey("other", key) !== "byName")).toEqual([]);
  });
});
