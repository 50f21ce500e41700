import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFiles } from "../cli/write-files.js";
import { designFiles } from "../scenarios/design-files.js";
import { checkScenario, loadScenario } from "../scenarios/load.js";
import type { PoolScenario } from "../scenarios/pool/schema.js";
import { LimitError } from "../src/errors.js";
import { range, sum } from "../src/numeric/arrays.js";
import { formatCount } from "../src/text.js";
import { type Benchmark, checkClose, type Figure, peakMegabytes, timed } from "./harness.js";

const [JOBS, PROFILES] = [5000, 288];
const HEAD = "model: pool\nservers: 200\n";

/** A rate with six digits, different from row to row. */
const rateOf = (i: number): number => ((i * 7919) % 999_983) / 10_000;
const timeOf = (p: number): string => new Date(Date.UTC(2025, 2, 1, 0, 5 * p)).toISOString();

/** A benchmark that has a folder of its own. */
function inFolder(name: string, run: (path: (file: string) => string) => Promise<Figure[]>): Benchmark {
  return {
    name: `reading: ${name}`,
    async run() {
      const folder = mkdtempSync(join(tmpdir(), "poolwright-"));
      return run((file) => join(folder, file)).finally(() => rmSync(folder, { recursive: true }));
    },
  };
}

/** Writes a file in pieces, so that making it does not set the peak memory. */
function writeLines(file: string, header: string, count: number, line: (i: number) => string): void {
  writeFileSync(file, `${header}\n`);
  const step = Math.ceil(count / 300);
  for (let from = 0; from < count; from += step)
    appendFileSync(
      file,
      range(Math.min(step, count - from))
        .map((k) => `${line(from + k)}\n`)
        .join(""),
    );
}

function load(file: string): Promise<PoolScenario> {
  return loadScenario(file, { onWarning: () => {} }) as Promise<PoolScenario>;
}

function jobTable(count: number, seconds: number, megabytes: number): Benchmark {
  return inFolder(`${formatCount(count)} jobs, from a table to a design's files`, async (path) => {
    const servers = (j: number): string => [0, 7, 29].map((step) => ((j + step) % 200) + 1).join(";");
    const row = (j: number): string =>
      `topic${j >> 6}-${j & 63},${rateOf(j)},${rateOf(j + 1)},${1e6 + j},${servers(j)}`;
    writeLines(path("jobs.csv"), "name,rate,writeRate,size,servers", count, row);
    writeFileSync(path("s.yaml"), `${HEAD}jobs: jobs.csv`);
    const read = await timed(() => load(path("s.yaml")));
    const jobs = read.value.jobs ?? [];
    const written = await timed(() => {
      const rows = jobs.map((job) => [job.name, job.servers, job.rate, job.writeRate, job.size]);
      const placement = { file: "placement.csv", columns: ["job", "servers", "rate", "writeRate", "size"], rows };
      writeFiles(path("out"), designFiles(read.value, [placement]), []);
    });
    const peak = peakMegabytes();
    const again = (await load(path("out/design.yaml"))).jobs ?? [];
    checkClose("The total rate", sum(again.map(({ rate }) => rate)), sum(range(count).map(rateOf)));
    return [
      { name: "read and validate", value: read.seconds, unit: "s" },
      { name: "write", value: written.seconds, unit: "s" },
      { name: "both", value: read.seconds + written.seconds, unit: "s", atMost: seconds },
      { name: "peak memory", value: peak, unit: "MB", atMost: megabytes },
    ];
  });
}

function profiles(layout: string, write: (file: string, names: string[], times: string[]) => void): Benchmark {
  return inFolder(`${formatCount(JOBS)} jobs in ${PROFILES} profiles, ${layout}`, async (path) => {
    const names = range(JOBS).map((j) => `service-${j}`);
    write(path("day.csv"), names, range(PROFILES).map(timeOf));
    writeLines(path("jobs.csv"), "name,rate", JOBS, (j) => `${names[j]},1`);
    writeFileSync(path("s.yaml"), `${HEAD}jobs: jobs.csv\nprofiles: day.csv`);
    const { value, seconds } = await timed(async () => checkScenario(await load(path("s.yaml"))));
    const peak = peakMegabytes();
    checkClose(
      "The last rate",
      value.profiles?.[PROFILES - 1].rates?.[names[JOBS - 1]] ?? null,
      rateOf(JOBS * PROFILES - 1),
    );
    const written = await timed(() => writeFiles(path("out"), designFiles(value, []), []));
    return [
      { name: "read, copy and validate twice", value: seconds, unit: "s", atMost: 6 },
      { name: "peak memory", value: peak, unit: "MB", atMost: 600 },
      { name: "write", value: written.seconds, unit: "s" },
    ];
  });
}

export const benchmarks: Benchmark[] = [
  jobTable(100_000, 2.5, 350),
  jobTable(500_000, 15, 1000),
  profiles("a row a time", (file, names, times) =>
    writeLines(file, `Time,${names}`, PROFILES, (p) => `${times[p]},${names.map((_, j) => rateOf(p * JOBS + j))}`),
  ),
  profiles("a row a job", (file, names, times) =>
    writeLines(file, `name,${times}`, JOBS, (j) => `${names[j]},${times.map((_, p) => rateOf(p * JOBS + j))}`),
  ),
  profiles("in the long form", (file, names, times) =>
    writeLines(
      file,
      "time,job,rate",
      JOBS * PROFILES,
      (i) => `${times[Math.floor(i / JOBS)]},${names[i % JOBS]},${rateOf(i)}`,
    ),
  ),
  inFolder("11 MB of YAML", async (path) => {
    const job = (j: number): string =>
      `  - {name: job-${j}, rate: ${rateOf(j)}, size: 12, servers: [1, ${2 + (j % 99)}]}`;
    writeLines(path("s.yaml"), `${HEAD}jobs:`, 175_000, job);
    const { value, seconds } = await timed(() => load(path("s.yaml")));
    checkClose("The last rate", value.jobs?.[174_999].rate ?? null, rateOf(174_999));
    return [
      { name: "read and validate", value: seconds, unit: "s" },
      { name: "peak memory", value: peakMegabytes(), unit: "MB", atMost: 500 },
    ];
  }),
  inFolder("refusing 1,000,001 rows", async (path) => {
    writeLines(path("jobs.csv"), "name,rate", 1_000_001, (j) => `job-${j},${rateOf(j)}`);
    const { value, seconds } = await timed(() =>
      loadScenario(path("jobs.csv"), { servers: 2 }).catch((error) => error),
    );
    if (!(value instanceof LimitError)) throw new Error("The table was not refused for its size.");
    return [{ name: "time", value: seconds, unit: "s", atMost: 1 }];
  }),
];
