// Each partition's writes, from two listings of offsets or from Cruise Control, and its reads.
import { largest, sum } from "../../../src/numeric/arrays.js";
import type { JobEntry } from "../../pool/schema.js";
import { Direction, fillGaps, GAP_RULE, intervalOf, joinSnapshots, PLAUSIBLE, type Reading } from "../counters.js";
import { type Findings, few } from "../findings.js";
import type { Unmeasured } from "../format.js";
import { COMMANDS, type KafkaDumps, type Offsets } from "./dumps.js";

const MEASURE = ["Measure the writes, and add both files with --interval 300:", ...COMMANDS.offsets];

/** Sets the jobs' rates, or says why none was measured. A partition that is `offline` has no traffic. */
export function setRates(
  jobs: readonly JobEntry[],
  dumps: KafkaDumps,
  offline: ReadonlySet<string>,
  given: number | undefined,
  findings: Findings,
): Unmeasured | undefined {
  const snapshots = joinSnapshots(dumps.offsets);
  const interval = intervalOf(snapshots, given, findings);
  const served = jobs.filter(({ name }) => !offline.has(name));
  const counted = interval === undefined ? [] : fromOffsets(served, snapshots, interval, dumps, findings);
  const writes = counted.some(Boolean) || dumps.flows.size === 0 ? counted : fromCruiseControl(served, dumps, findings);
  if (!writes.some(Boolean)) {
    for (const job of served) [job.rate, job.writeRate] = [1, 1];
    const cause = writes.length > 0 ? "The counters show no traffic" : "No two listings of offsets were given";
    return { cause, remedy: MEASURE };
  }
  const flows = [...dumps.flows.values()];
  const usualSize = sum(flows.map(({ inbound }) => inbound)) / sum(flows.map(({ messages }) => messages));
  for (const [j, job] of served.entries()) {
    const { inbound = 0, outbound = 0 } = dumps.flows.get(job.name) ?? {};
    job.writeRate = writes[j];
    if (inbound > 0) job.rate = writes[j] * (outbound / inbound);
    // One that is only read has no size of message of its own.
    else job.rate = outbound > 0 && usualSize > 0 ? outbound / usualSize : writes[j];
  }
  if (flows.length === 0)
    findings.assume(
      "Each message is read once, from the leader, and costs as much to read as to write.",
      "Cruise Control's bytes out and in give the reads:",
      COMMANDS.partitionLoad,
    );
  else
    findings.assume(
      "All reads go to the leader, and a message costs as much to read as to write.",
      'Add the columns "work" and "writeWork" to the table of jobs.',
    );
}

function fromCruiseControl(jobs: readonly JobEntry[], { flows }: KafkaDumps, findings: Findings): number[] {
  findings.assume(
    "The rates are Cruise Control's. It splits a topic's traffic on a broker evenly over the partitions led there, which hides a hot partition.",
    ...MEASURE,
  );
  const missing = jobs.filter(({ name }) => !flows.has(name)).map(({ name }) => name);
  if (missing.length > 0)
    findings.doubt(
      `Cruise Control has no rate for ${few(missing)}. Each gets the mean of its topic, or else 0.`,
      ...MEASURE,
    );
  return fillGaps(jobs.map(({ name, group = "" }) => ({ group, rate: flows.get(name)?.messages })));
}

function fromOffsets(
  jobs: readonly JobEntry[],
  snapshots: readonly Offsets[],
  interval: number,
  { offsets, flows }: KafkaDumps,
  findings: Findings,
): number[] {
  const [earlier, later] = snapshots;
  const direction = new Direction();
  const [back, missing] = [[] as string[], [] as string[]];
  const readings = jobs.map(({ name, group = "" }): Reading => {
    const [from, to] = [earlier.byJob.get(name), later.byJob.get(name)];
    if (from === undefined || to === undefined) missing.push(name);
    else {
      direction.add(group, Number(to - from));
      if (to >= from) return { group, rate: Number(to - from) / interval };
      back.push(name);
    }
    return { group, rate: flows.get(name)?.messages, sinceZero: Number(to ?? 0) / interval };
  });
  direction.check(snapshots);

  // A row that lost its last digits makes a leap. If no file ends its last line, that is only how they were saved.
  for (const { openEnd } of offsets.some((one) => !one.openEnd) ? offsets : []) {
    const j = jobs.findIndex(({ name }) => name === openEnd?.name);
    if (!openEnd || j < 0 || (later.byJob.get(openEnd.name) ?? 0n) < 10n * (earlier.byJob.get(openEnd.name) ?? 0n))
      continue;
    const others = largest(readings.map(({ rate = 0 }, i) => (i === j ? 0 : rate)));
    const isLeap = (readings[j].rate ?? 0) > PLAUSIBLE * others;
    findings.warn(
      `${openEnd.place}: the file ends inside this row, so its offset may be cut short.${isLeap ? " It is not used." : ""}`,
    );
    if (isLeap) readings[j] = { group: readings[j].group };
    if (isLeap) missing.push(openEnd.name);
  }
  const rule = `Each gets ${flows.size > 0 ? "Cruise Control's rate, or else " : ""}${GAP_RULE}, where that is plausible, and else 0.`;
  if (back.length > 0)
    findings.doubt(
      `In ${later.file} the offset of ${few(back)} went back, as when a topic is made again. ${rule}`,
      ...MEASURE,
    );
  if (missing.length > 0)
    findings.doubt(
      `The offset of ${few(missing)} is not in both ${earlier.file} and ${later.file}. ${rule}`,
      ...MEASURE,
    );
  return fillGaps(readings);
}
