import { formatNumber } from "../../src/text.js";
import type { PoolEvaluation } from "./result.js";

/** Within this of full load, the rounding of the rates shows in the first eight digits of the delay. */
const NEARLY_FULL = 1e-7;

/** Why figures of a stable pool are missing or less sure than they look. */
export function evaluationNotes(result: Omit<PoolEvaluation, "notes">, unsettled = false): string[] {
  const { jobs, policy, bottleneck, stable } = result;
  if (!stable) return [];
  const waiting = policy === "cancel-on-start";
  const slack = 1 - bottleneck.load;
  const notes = [
    unsettled &&
      'The sampler had not settled when its warm-up had to end, so the true delay may be above the interval. A smaller "precision" gives it longer.',
    slack < NEARLY_FULL &&
      `The bottleneck is within ${formatNumber(slack)} of full, so the rounding of the rates leaves only about ${Math.floor(Math.log10(slack / Number.EPSILON))} digits of each delay.`,
    jobs.some((job) => (waiting ? job.meanWaitingTime : job.meanResponseTime) === null) &&
      'The overall figures are exact, but those of some single jobs would take too long and are left out. "method: sampled" estimates them.',
    waiting &&
      jobs.some((job) => job.meanResponseTime === null && job.meanWaitingTime !== null) &&
      'A job whose servers differ in rate has a waiting time but no response time of its own, as no formula says which server runs it. The "simulate" command estimates that.',
    [result, ...jobs].some((row) => Object.values(row.percentiles ?? {}).includes(null)) &&
      'Some percentiles are left out, because too few samples lay beyond them for an honest interval. Naming them in "include.percentiles", or a smaller "precision", takes more.',
  ];
  return notes.filter((note) => note !== false);
}
