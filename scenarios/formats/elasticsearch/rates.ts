// Each shard's searches and writes. A counter belongs to one copy on one node, and starts again if it moves or restarts.
import { largest, sum } from "../../../src/numeric/arrays.js";
import type { JobEntry } from "../../pool/schema.js";
import { Direction, fillGaps, GAP_RULE, intervalOf, type Reading, type Snapshot } from "../counters.js";
import { type Findings, few } from "../findings.js";
import type { Unmeasured } from "../format.js";
import { COMMANDS, type Copy } from "./dumps.js";

const MEASURE = ["Measure the traffic, and add both files with --interval 300:", ...COMMANDS.shards];

export function isServing({ state }: Copy): boolean {
  return state === "STARTED" || state === "RELOCATING";
}

export function hasCounters({ queries, writes }: Copy): boolean {
  return queries !== undefined || writes !== undefined;
}

/** Sets the jobs' rates, or says why none was measured. */
export function setRates(
  jobs: readonly JobEntry[],
  snapshots: readonly Snapshot<Copy[]>[],
  given: number | undefined,
  findings: Findings,
): Unmeasured | undefined {
  const interval = intervalOf(snapshots, given, findings);
  if (interval !== undefined) fromCounters(jobs, snapshots, interval, findings);
  if (!jobs.some(({ rate, writeRate }) => rate || writeRate)) {
    for (const job of jobs) job.rate = 1;
    findings.assume("All traffic is taken to be searches, with no writes.", ...MEASURE);
    const cause = interval === undefined ? "No two snapshots of counters were given" : "The counters show no traffic";
    return { cause, remedy: MEASURE };
  }
  findings.assume(
    "Searches are split evenly over a shard's copies, though adaptive replica selection favours idle nodes. Every search and every write costs the same.",
    'For costs, add the columns "work" and "writeWork" to the table of jobs.',
  );
}

function fromCounters(
  jobs: readonly JobEntry[],
  snapshots: readonly Snapshot<Copy[]>[],
  interval: number,
  findings: Findings,
): void {
  const [earlier, later] = snapshots;
  const direction = new Direction();
  const [partly, unpaired] = [[] as string[], [] as string[]];
  const [reads, writes] = [[] as Reading[], [] as Reading[]];
  const seen = { queries: false, writes: false };
  for (const { name, group = "" } of jobs) {
    const copies = later.byJob.get(name)?.filter(isServing) ?? [];
    const steps: { primary: boolean; queries: number; writes: number }[] = [];
    const known = earlier.byJob.get(name);
    for (const copy of copies) {
      const before = known?.find(({ node }) => node === copy.node);
      if (!before || !hasCounters(before) || !hasCounters(copy)) continue;
      const change = (key: keyof typeof seen): number => {
        const [from, to] = [before[key], copy[key]];
        if (from === undefined || to === undefined) return 0;
        seen[key] = true;
        return to - from;
      };
      const step = { primary: copy.primary, queries: change("queries"), writes: change("writes") };
      const least = Math.min(step.queries, step.writes);
      direction.add(group, least < 0 ? least : step.queries + step.writes);
      if (least >= 0) steps.push(step);
    }
    if (steps.length === 0) {
      unpaired.push(name);
      reads.push({ group, sinceZero: sum(copies.map(({ queries = 0 }) => queries)) / interval });
      writes.push({ group, sinceZero: largest([0, ...copies.map((copy) => copy.writes ?? 0)]) / interval });
      continue;
    }
    if (steps.length < copies.length) partly.push(name);
    reads.push({ group, rate: (sum(steps.map(({ queries }) => queries)) * copies.length) / steps.length / interval });
    // Every copy counts each write.
    const written = steps.find(({ primary }) => primary)?.writes ?? largest(steps.map((step) => step.writes));
    writes.push({ group, rate: written / interval });
  }
  direction.check(snapshots);
  const [readRates, writeRates] = [fillGaps(reads), fillGaps(writes)];
  for (const [j, job] of jobs.entries()) [job.rate, job.writeRate] = [readRates[j], writeRates[j]];

  const between = `between ${earlier.file} and ${later.file}`;
  if (partly.length > 0)
    findings.doubt(
      `A copy of ${few(partly)} moved or restarted ${between}. It is taken to get as many searches as the shard's other copies.`,
      ...MEASURE,
    );
  if (unpaired.length > 0)
    findings.doubt(
      `No copy of ${few(unpaired)} kept its counters ${between}: it is new, moved or restarted. Each gets ${GAP_RULE}, where that is plausible, and else 0.`,
      ...MEASURE,
    );
  if (seen.queries !== seen.writes)
    findings.doubt(
      `The snapshots do not count ${seen.queries ? "writes" : "searches"}, so there are taken to be none.`,
      ...MEASURE,
    );
}
