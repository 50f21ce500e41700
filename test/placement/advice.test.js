import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { evaluate, loadScenario, optimize, optimizeDesign, renderReport, tableToCsv } from "../../index.ts";
import { expectClose } from "../support/close.js";
import { scratch } from "../support/command.js";

const textOf = async (result) => (await renderReport(result, { charts: false })).markdown;
const UNEQUAL = {
  model: "pool",
  servers: [
    { name: "a", rate: 4, zone: "east", storage: 10 },
    { name: "b", rate: 4, zone: "east" },
    { name: "c", rate: 1, zone: "west" },
  ],
  jobs: [
    { name: "x", rate: 0.5, size: 3, servers: ["a", "c"] },
    { name: "y", rate: 0.3, work: 0.5, size: 2, servers: ["b", "c"] },
  ],
};

describe("a placement's result", () => {
  it("warns when it gives up a loss that the current placement survives", async () => {
    const { notes } = await optimize(UNEQUAL);
    expect(notes.join()).toMatch(/any one zone, but this one does not survive that of east.*"spread: zone"/);
    expect((await optimize({ ...UNEQUAL, optimize: { spread: "zone" } })).notes).toEqual([]);
  });

  it("gives the room for growth that a loss leaves, and the storage used", async () => {
    const result = await optimize({ ...UNEQUAL, optimize: { survive: "zone" } });
    expect(result.worstLoss.lost).toBe("east");
    expectClose(result.worstLoss.bottleneckLoad, 0.65);
    expect(await textOf(result)).toContain("it can grow by **53.8%**");
    expect((await optimize(UNEQUAL)).storage).toEqual([{ server: "a", used: 5, storage: 10 }]);
  });

  it("says why moves that cost delay are needed", async () => {
    const jobs = UNEQUAL.jobs.map((job) => ({ ...job, servers: ["a", "b"] }));
    const result = await optimize({ ...UNEQUAL, jobs, optimize: { spread: "zone" } });
    expect(await textOf(result)).toMatch(/more than today.*the current placement breaks spread/);
  });

  it("sets the mean delay beside another objective", async () => {
    const result = await optimize({ ...UNEQUAL, optimize: { objective: "alpha" } });
    expect(await textOf(result)).toMatch(/The overall mean response time is [\d.]+ time units, against [\d.]+/);
  });

  it("gives jobs with the same conflict one entry", async () => {
    const { conflicts } = await optimize({ ...UNEQUAL, optimize: { spread: "zone", replicas: 3 } });
    expect(conflicts).toMatchObject([{ jobs: ["x", "y"] }]);
  });

  it("has a table that serves as the next job table", async () => {
    const { result, tables } = await optimizeDesign({
      ...UNEQUAL,
      servers: 3,
      jobs: UNEQUAL.jobs.map((job) => ({ ...job, servers: [] })),
    });
    const file = join(scratch({ "jobs.csv": tableToCsv(tables[0]) }), "jobs.csv");
    expectClose((await evaluate(await loadScenario(file, { servers: 3 }))).meanResponseTime, result.objective.value);
  });
});

describe("a likely slip", () => {
  const jobs = [{ name: "x", rate: 100, servers: ["1", "2"] }];

  it.each([
    [{ load: 80 }, "for 80%, give 0.8"],
    [{}, "each counts as 1"],
    [{ load: 0.5, timeUnit: "s" }, "one job per s"],
  ])("gets a note: %j", async (keys, note) => {
    const scenario = { model: "pool", servers: 2, jobs, ...keys };
    for (const run of [evaluate, optimize]) expect(await textOf(await run(scenario))).toContain(note);
  });

  it("gets a note where a drained server is evaluated in use", async () => {
    const servers = [{ name: "1", drain: true }, { name: "2" }];
    expect((await evaluate({ model: "pool", load: 0.5, servers, jobs })).notes.join()).toContain("Jobs still use 1");
  });
});
