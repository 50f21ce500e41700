import { describe, expect, it } from "vitest";
import { parseSize } from "../../scenarios/read/units/size.ts";
import { loadPool, loadTable } from "../support/load.js";

const job = (keys) => [{ name: "a", rate: 1, ...keys }];

describe("a size", () => {
  it.each([
    ["1.1gb", 1.1e9, 1.1 * 2 ** 30],
    ["2 GiB", 2 ** 31, 2 ** 31],
    ["512Mi", 2 ** 29, 2 ** 29],
    ["3 Terabytes", 3e12, 3 * 2 ** 40],
    ["226b", 226, 226],
    ["4096", 4096, 4096],
  ])("%s has its bytes, in powers of 1000 or of 1024", (text, decimal, binary) => {
    expect(parseSize(text)).toBe(decimal);
    expect(parseSize(text, { binary: true })).toBeCloseTo(binary, 3);
  });

  it.each(["", "gb", "2 gallons", "1,5gb", "-1kb", "5 MB/s"])("is not %j", (text) => {
    expect(parseSize(text)).toBeUndefined();
  });

  const both = (jobs, servers, keys) =>
    loadPool(
      { jobs: "j.csv", servers: "s.csv", ...keys },
      { "j.csv": `name;rate;${jobs}\n`, "s.csv": `name;${servers}\n` },
    );

  it.each([
    ["size\na;1;2", "storage\nn1;500", 2, 500, undefined],
    ["size (GB)\na;1;2", "disk_gb\nn1;500", 2, 500, undefined],
    ["size (GB)\na;1;2", "storage\nn1;500", 2, 500, undefined],
    ["size (MB)\na;1;2", "Storage GiB\nn1;1", 2e6, 2 ** 30, "bytes"],
    ["size\n;;MB\na;1;2", "storage [TB]\nn1;1", 2e6, 1e12, "bytes"],
    ["size\na;1;1,5 GB", "storage (GB)\nn1;500", 1.5e9, 5e11, "bytes"],
    ["size (MB)\na;1;2kb", "storage\nn1;1TB", 2000, 1e12, "bytes"],
    ["size\na;1;0", "storage\nn1;1tb", 0, 1e12, "bytes"],
  ])("is on one scale with the others: %j and %j", async (jobs, servers, size, storage, unit) => {
    const loaded = await both(jobs, servers);
    expect([loaded.jobs[0].size, loaded.servers[0].storage, loaded.sizeUnit]).toEqual([size, storage, unit]);
  });

  it.each([
    ["size\na;1;2gb\nb;1;3", "storage\nn1;1tb", {}, /j\.csv, line 3, column size: This size has no unit/],
    ["size\na;1;2gb", "storage\nn1;500", {}, /s\.csv, line 2, column storage: .* but that at .*j\.csv, line 2/],
    ["size (MB)\na;1;2", "storage (GB)\nn1;5", { optimize: { maxMovedSize: 9 } }, /optimize\.maxMovedSize: This size/],
    ["size\na;1;2 gallons", "storage\nn1;5", {}, /column size: "2 gallons" is not a number with a known unit/],
  ])("is refused where the scale is in doubt: %j and %j", async (jobs, servers, keys, message) => {
    await expect(both(jobs, servers, keys)).rejects.toThrow(message);
  });

  it("may have a unit anywhere in a scenario, and each resource has its own scale", async () => {
    const servers = [{ name: "n1", storage: "1 TB", reserved: "1kb", limits: { memory: "1GiB", gpus: 4 } }];
    const jobs = job({ size: "2GB", uses: { memory: "1 MB", gpus: 1 } });
    const candidates = [{ name: "c", jobs: job({ size: "3kb" }) }];
    expect(await loadPool({ servers, jobs, candidates }, {}, ["optimize.maxMovedSize=5gb"])).toMatchObject({
      sizeUnit: "bytes",
      servers: [{ storage: 1e12, reserved: 1000, limits: { memory: 2 ** 30, gpus: 4 } }],
      jobs: [{ size: 2e9, uses: { memory: 1e6, gpus: 1 } }],
      candidates: [{ jobs: [{ size: 3000 }] }],
      optimize: { maxMovedSize: 5e9 },
    });
    await expect(loadPool({ servers, jobs }, {}, ["jobs.a.uses.memory=2"])).rejects.toThrow(/--set .* has no unit/);
  });

  it("is in bytes when it is bare and the scenario says so", async () => {
    const loaded = await both("size\na;1;2000", "storage (GB)\nn1;5", { sizeUnit: "bytes" });
    expect([loaded.jobs[0].size, loaded.servers[0].storage]).toEqual([2000, 5e9]);
  });

  it("is not left at 1 byte in silence", async () => {
    expect((await loadPool({ servers: [{ name: "n1", storage: "1tb" }], jobs: job() })).warnings).toContain("1 byte");
  });
});

describe("a rate or a time", () => {
  it.each([
    ["rate\na,1.2k", undefined, { rate: 1200 }, undefined],
    ["rate\na,350 req/s", undefined, { rate: 350 }, "s"],
    ["rate\na,1.5 K ops/s", "ms", { rate: 1.5 }, "ms"],
    ["rate\na,120 rpm", "s", { rate: 2 }, "s"],
    ["rate,work\na,2,30 ms", "s", { rate: 2, work: 0.03 }, "s"],
    ["qps,work\na,2,250µs", undefined, { rate: 2, work: 0.00025 }, "s"],
    ["rate (req/min),work\na,1.2k,30 ms", "s", { rate: 20, work: 0.03 }, "s"],
    ["rate,work\nunit,1/h,[ms]\na,7200,30", "s", { rate: 2, work: 0.03 }, "s"],
  ])("is brought to the time unit: %j in %s", async (table, timeUnit, figures, unit) => {
    const loaded = await loadTable("jobs", `name,${table}\n`, { timeUnit });
    expect([loaded.jobs, loaded.timeUnit]).toEqual([job(figures), unit]);
  });

  it("is on one clock with the servers' rates", async () => {
    const files = { "s.csv": "name,rate\nn1,10/s\n", "j.csv": "name,rate\na,120/min\n" };
    const { servers, jobs, warnings } = await loadPool({ servers: "s.csv", jobs: "j.csv" }, files);
    expect([servers[0].rate, jobs[0].rate, warnings]).toEqual([10, 2, expect.stringContaining('Set "timeUnit"')]);
  });

  it("stays as it is under a header's unit alone, with a warning", async () => {
    const { jobs, warnings } = await loadTable("jobs", "name,rate,work (ms)\na,1,30\n", { timeUnit: "s" });
    expect([jobs[0].work, warnings]).toEqual([30, expect.stringContaining("not converted, though rates are per s")]);
  });

  it("is converted from a header's unit where work can only be a time", async () => {
    const table = "name,rate,Service time (ms)\na,1,30\n";
    const keys = { timeUnit: "s", policy: "random" };
    const { jobs, warnings } = await loadTable("jobs", table, { ...keys, servers: [{ name: "s", workers: 8 }] });
    expect([jobs[0].work, warnings]).toEqual([0.03, expect.not.stringContaining("must then")]);
    // A server's rate may count milliseconds of work.
    const rated = await loadTable("jobs", table, { ...keys, servers: [{ name: "s", rate: 1000 }] });
    expect(rated.jobs[0].work).toBe(30);
  });

  it("may be a target's limit", async () => {
    const target = { meanResponseTime: "50 ms", percentiles: { 99: "0.3s" } };
    const loaded = await loadPool({ timeUnit: "ms", jobs: job(), target }, {}, ["target.waitPercentiles.90=1min"]);
    expect(loaded.target).toEqual({ meanResponseTime: 50, percentiles: { 99: 300 }, waitPercentiles: { 90: 60_000 } });
  });

  it("may be a scenario's work", async () => {
    const { jobs } = await loadPool({ timeUnit: "ms", jobs: job({ work: "1.5 s" }) }, {}, ["jobs.a.writeWork=20us"]);
    expect(jobs).toEqual(job({ work: 1500, writeWork: 0.02 }));
  });

  it.each([
    ["rate,work\na,1,30ms", /line 2, column work: .* timeUnit/],
    ["rate\na,5m", /"5m" is not a number with a known unit/],
    ["rate\na,5 MB/s", /not a number with a known unit/],
    ['rate\na,"1,200 req/s"', /ambiguous/],
  ])("is refused: %j", async (table, message) => {
    await expect(loadTable("jobs", `name,${table}\n`)).rejects.toThrow(message);
  });
});
