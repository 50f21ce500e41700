// The fixtures were written by version 0.1.0, and `as-read.jsonl` holds what that version made of them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { evaluate, loadScenario } from "../../index.ts";
import { ROOT } from "../support/command.js";
import { loadTable } from "../support/load.js";

const FOLDER = join(ROOT, "test/fixtures/0.1.0");
const readings = readFileSync(join(FOLDER, "as-read.jsonl"), "utf8").trim().split("\n").map(JSON.parse);

it.each(readings)("a file of version 0.1.0 opens whole and gives the same figures: $file $jobs", async (then) => {
  const set = then.jobs ? [`jobs=${join(FOLDER, then.jobs)}`] : [];
  const scenario = await loadScenario(join(FOLDER, then.file), { set, onWarning: expect.unreachable });
  expect(scenario).toEqual(then.scenario);
  const result = await evaluate(scenario, { curves: false });
  for (const [key, value] of Object.entries(then.figures))
    expect(Math.abs(result[key] - value), key).toBeLessThanOrEqual(1e-9 * Math.abs(value));
});

describe("a column that used to be ignored", () => {
  const WORKERS = "name,rate,workers\nn1,8,4\n";

  it.each([undefined, "balanced-fairness", "cancel-on-complete"])("stays so if %s would refuse it", async (policy) => {
    const { servers, warnings } = await loadTable("servers", WORKERS, { policy });
    expect(servers).toEqual([{ name: "n1", rate: 8 }]);
    expect(warnings).toMatch(/line 2, column workers: .* still ignored/);
  });

  it.each([
    ["servers", WORKERS, "cancel-on-start", { workers: 4 }],
    ["jobs", "name,rate,layer\na,1,web\n", undefined, { layer: "web" }],
    ["jobs", "name,rate,writeRate\na,1,2\n", "cancel-on-complete", { writeRate: 2 }],
  ])("says that it now counts, but not under a new policy: %s %j", async (list, table, policy, entry) => {
    const loaded = await loadTable(list, table, { policy });
    expect(loaded).toMatchObject({ [list]: [entry], warnings: expect.stringContaining("now counts") });
    expect(await loadTable(list, table, { policy: "random" })).toMatchObject({ [list]: [entry], warnings: "" });
  });

  it("yields if its sizes have units and the others have none", async () => {
    const { servers, warnings } = await loadTable("servers", "name,storage,reserved\nn1,500,5 GB\n");
    expect([servers, warnings]).toEqual([[{ name: "n1", storage: 500 }], expect.stringContaining("still ignored")]);
  });

  it("yields if it gives only some jobs a layer, but not under a new policy", async () => {
    const table = "name,rate,layer\na,1,web\nb,1,\n";
    const { jobs, warnings } = await loadTable("jobs", table, { policy: "cancel-on-start" });
    expect([jobs[0].layer, warnings]).toEqual([undefined, expect.stringMatching(/line 3, .*still ignored/)]);
    const { warnings: _, ...scenario } = await loadTable("jobs", table, { policy: "random" });
    await expect(evaluate(scenario)).rejects.toThrow('"b" has no layer');
  });

  it("is not taken for a row of units", async () => {
    expect((await loadTable("servers", "reserved,name\nb,n1\nb,n2\n")).servers).toHaveLength(2);
  });

  it("says that it now counts in the names, unless it has gaps", async () => {
    const { jobs, warnings } = await loadTable("jobs", "topic,partition,rate\na,0,1\n");
    expect([jobs[0].name, warnings]).toEqual(["a-0", expect.stringContaining("part of each job's name")]);
    expect((await loadTable("jobs", "topic,partition,rate\na,0,1\n,1,1\n")).jobs[1].name).toBe("1");
  });

  it("counts if a candidate's policy needs it", async () => {
    const candidates = [{ name: "spread", policy: "random" }];
    expect((await loadTable("servers", WORKERS, { candidates })).servers[0].workers).toBe(4);
  });

  it.each([
    ["servers", "cost", "ask sales"],
    ["servers", "cost", "-3"],
    ["servers", "workers", "0.5"],
    ["servers", "reserved", "yes"],
    ["servers", "reserved", "10%"],
    ["servers", "down", "2025-03-01"],
    ["servers", "threads,concurrency", "1,1"],
    ["servers", "min count,max count", "1,9"],
    ["jobs", "group", "x".repeat(1001)],
    ["jobs", "layer", "x".repeat(1001)],
    ["jobs", "writes", "some"],
    ["jobs", "store", "s3"],
    ["jobs", "reads", "7"],
    ["jobs", "leader,follower", "Ann,Bob"],
    ["jobs", "date", "2025-03-01"],
    ["jobs", "08:00,09:00", "busy,quiet"],
  ])("does not stop a table of %s when it is %s with odd contents", async (list, header, cells) => {
    const loaded = await loadTable(list, `name,qps,${header}\nn1,8,${cells}\n`);
    expect(loaded[list]).toEqual([{ name: "n1", rate: 8 }]);
    expect(loaded.profiles).toBeUndefined();
    expect(loaded.warnings).toContain("ignored");
  });

  it.each([
    ["name,workers\nn1,4\nn2,4x\n", { policy: "random" }, /line 3, column workers/],
    ["name,cost\nn1,4\nn2,n/a\n", { optimize: { search: "servers" } }, /line 3, column cost/],
    ["name,limits.memory\nn1,lots\n", {}, /line 2, column limits.memory/],
  ])("is refused with a fault where it was surely meant: %j", async (table, keys, message) => {
    await expect(loadTable("servers", table, keys)).rejects.toThrow(message);
  });
});
