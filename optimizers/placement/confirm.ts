import type { Score } from "./assess.js";
import type { Finding } from "./find-design.js";
import type { Placement, PlacementProblem } from "./problem.js";
import { brokenRules } from "./rules/check.js";
import type { Contender } from "./tasks.js";

/** The evaluation to report for a placement, with its value of the goal. */
export type Judge<Evaluation> = (placement: Placement) => Promise<{ score: Score; evaluation: Evaluation }>;

export interface Confirmed<Evaluation> {
  readonly placement: Placement;
  readonly score: Score;
  readonly evaluation: Evaluation;
  readonly baselines: readonly Contender[];
}

/** A difference this small is rounding. */
const TIE = 1e-11;

/** Checks a design and evaluates it afresh. A valid baseline that then seems better gets the same test, and may win. */
export async function confirm<Evaluation>(
  problem: PlacementProblem,
  design: Placement,
  { baselines: contenders, proof }: Finding,
  judge: Judge<Evaluation>,
): Promise<Confirmed<Evaluation>> {
  const broken = brokenRules(problem, design);
  if (broken.length > 0) throw new Error(`The search's design breaks a rule: ${broken.join("; ")}.`);
  const sorted = (placement: Placement): Placement => placement.map((set) => set.toSorted((a, b) => a - b));
  let best = { placement: sorted(design), ...(await judge(sorted(design))) };
  const baselines: Contender[] = [];
  for (const contender of contenders) {
    let { score } = contender;
    if (contender.broken.length === 0) {
      const placement = sorted(contender.placement);
      const share = (one: Score): number => (one.value ?? 0) / (best.score.value ?? 0);
      if (placement.every((set, job) => `${set}` === `${best.placement[job]}`)) score = best.score;
      else if (share(score) < 1 - TIE && !proof) {
        const rival = { placement, ...(await judge(placement)) };
        score = rival.score;
        if (share(score) < 1) best = rival;
      } else if (share(score) < 1 && share(score) >= 1 - TIE) score = best.score;
    }
    baselines.push({ ...contender, score });
  }
  return { ...best, baselines };
}
