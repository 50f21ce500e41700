import { goalOf } from "../../optimizers/placement/goals/index.js";
import type { PlacementProblem } from "../../optimizers/placement/problem.js";
import { InputError, LimitError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { familyOf, isAnalytic, traitsOf } from "../../src/policies/index.js";

/** Past this, the exact percentiles of the pooled formulas take seconds each. */
const MOST_SERVERS_FOR_TAILS = 16;
const PATH = ["optimize", "objective"];

/** Refuses an objective that has no value under the problem's policy. */
export function checkObjective({ goal: spec, policy, servers, typical }: PlacementProblem): void {
  const [goal, { percentiles }] = [goalOf(spec), traitsOf(policy)];
  const open = servers.filter(({ drain, down }) => !drain && !down);
  if (goal.percentiles) {
    if ("problem" in percentiles) throw new InputError(percentiles.problem, percentiles.mend, PATH);
    if (sum(typical.reads) === 0)
      throw new InputError(
        "Percentiles are those of reads, and no job has any.",
        'Use "objective: mean-response-time".',
        PATH,
      );
    if (familyOf(policy) === "pooled" && open.length > MOST_SERVERS_FOR_TAILS) {
      const problem = `Under ${policy} a percentile can be searched on only where it is exact, on up to ${MOST_SERVERS_FOR_TAILS} servers.`;
      throw new LimitError(problem, 'Use "objective: mean-response-time"; the report still gives the p99.', PATH);
    }
  }
  if (
    spec.order !== undefined &&
    (!isAnalytic(policy) || sum(typical.writes) > 0 || servers.some(({ workers }) => workers > 1))
  ) {
    throw new InputError(
      "α describes reads that may use all of their copies, on servers of one worker.",
      'Use "objective: mean-response-time".',
      PATH,
    );
  }
  if (
    goal.byJob &&
    familyOf(policy) === "waiting" &&
    new Set(open.map(({ rate, workers }) => rate / workers)).size > 1
  ) {
    const problem = `Under ${policy} on unequal servers, a job's own response time has no known formula.`;
    throw new InputError(problem, "Use mean-response-time, or another policy.", PATH);
  }
}
