// What a placement search says of itself, in plain sentences.
import { formatNumber, listNames, plural } from "../../src/text.js";
import type { Run } from "../run-control.js";
import { noiseBetween } from "./assess.js";
import type { Finding } from "./find-design.js";
import type { Score } from "./goals/goal.js";
import type { MigrationPlan } from "./migration/plan.js";
import type { Plan } from "./models/model.js";
import type { PlacementProblem } from "./problem.js";

export function whyNoDesign({ proof, conflicts }: Finding, run: Run): string {
  if (proof) {
    const first = conflicts.slice(0, 1).map(({ problem, mend }) => ` ${problem} ${mend}`);
    return `No stable placement keeps every rule, by ${proof}.${first[0] ?? " No change to a single rule was found to fix that."}`;
  }
  if (run.stoppedEarly) return "The search was stopped before it had a placement that keeps every rule.";
  return "Every placement that the search reached was unstable or broke a rule. Raise optimize.effort, or loosen a rule.";
}

/** `gaveUp` is the share by which the design falls short of the best found, to move less. */
export function whyThisDesign(plan: Plan, proof: string | undefined, gaveUp: number, run: Run): string {
  const cheaper =
    gaveUp > 0 ? ` The design is ${formatNumber(Number((100 * gaveUp).toPrecision(2)))}% above it, to move less.` : "";
  if (proof)
    return gaveUp > 0
      ? `The best placement is known, by ${proof}.${cheaper}`
      : `No placement that keeps the rules is better, by ${proof}.`;
  if (run.stoppedEarly) return `The search stopped with the best placement that it had.${cheaper}`;
  const runs = plan.restarts > 1 ? `the best of ${plan.restarts} runs` : "the result";
  return `${gaveUp > 0 ? "The best found" : "This"} is ${runs} of ${plan.method}.${cheaper}`;
}

export function waveNotes(
  { servers, jobs }: PlacementProblem,
  { changes, afterWaves }: MigrationPlan,
  ends: readonly [Score, Score],
): string[] {
  const steps = changes.flatMap(({ step }) => step ?? []);
  const strained = steps.filter(({ strain }) => strain);
  const where = [...new Set(strained.map(({ to, from }) => servers[to < 0 ? from : to].name))];
  const shifts = steps.filter(({ from }) => from >= 0);
  const parked = shifts.filter(({ job, from }) => !jobs[job].current.includes(from));
  const isAbove = (score: Score, end: Score): boolean =>
    end.value !== null && (score.value ?? Number.POSITIVE_INFINITY) > end.value * (1 + 1e-9) + noiseBetween(score, end);
  const worse = afterWaves.flatMap((score, w) =>
    score && ends.every((end) => isAbove(score, end)) ? [{ wave: w + 1, score }] : [],
  );
  const overloaded = worse.some(({ score }) => score.value === null);
  return [
    strained.length > 0 &&
      `No order of the moves was found in which every rule holds at each step. ${plural(strained.length, "step is", "steps are")} marked with the rule and the excess: make spare room on ${listNames(where)} for a while, or drop the old copy first.`,
    parked.length > 0 &&
      `Full servers block every direct order, so a copy of ${listNames([...new Set(parked.map(({ job }) => jobs[job].name))], 4)} goes by way of a server with room.`,
    worse.length > 0 &&
      `After ${worse.length > 1 ? "waves" : "wave"} ${listNames(worse.map(({ wave }) => `${wave}`))} the pool is ${overloaded ? "overloaded, or " : ""}worse off than at both the start and the end. Do not pause there.`,
  ].filter((note) => note !== false);
}
