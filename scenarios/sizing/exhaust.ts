// A search has one objective, and a target may also bind after a loss, on the wait, or in several limits at once.
// Where the placements are few, each is held against the target itself.
import type { Placement } from "../../optimizers/placement/problem.js";
import { firstPassing, mayBranch } from "../../optimizers/placement/proofs/branch-and-bound.js";
import { countPlacements, listLevels } from "../../optimizers/placement/proofs/choices.js";
import { spaceOf } from "../../optimizers/placement/space.js";
import type { Trial } from "../../optimizers/sizing/fleet-search.js";
import type { Check, Limit } from "../../src/systems/target.js";
import type { ScenarioRun } from "../outcome.js";
import { posePlacement } from "../placement/problem.js";
import { serversOf } from "../pool/model.js";
import type { PoolScenario } from "../pool/schema.js";
import type { judgeTarget } from "../pool/target.js";
import { isGoalFor } from "./aims.js";

const [MOST_PLACEMENTS, MOST_SERVERS, WORK] = [1e5, 8, 1e8];
/** The most placements that are held against the target, and how many of them cost as much as a small trial. */
const [MOST_JUDGED, JUDGED_A_TRIAL] = [1500, 100];

/** For a fleet on which a search has missed the target, by exact figures. Undefined where it is too large to try. */
export function exhaust(
  scenario: PoolScenario,
  limits: readonly Limit[],
  judge: (placement: Placement) => ReturnType<typeof judgeTarget>,
  run: ScenarioRun,
): (Trial & { readonly checks?: readonly Check[]; readonly placement?: Placement }) | undefined {
  const { problem } = posePlacement(scenario, serversOf(scenario));
  const space = spaceOf(problem);
  const isFew = space.open.length <= MOST_SERVERS && mayBranch(space, WORK, false);
  if (!isFew || countPlacements(space, listLevels(space)) > MOST_PLACEMENTS) return undefined;
  const { most = Number.POSITIVE_INFINITY } = limits.find((limit) => isGoalFor(problem.goal, limit)) ?? {};
  let judged = 0;
  const test = (placement: Placement): boolean | undefined => {
    if (++judged > MOST_JUDGED || run.stopped()) return undefined;
    const { met, exact } = judge(placement).target;
    return exact ? met : undefined;
  };
  const control = { stopped: () => run.stopped(), progress: () => {} };
  const { complete, best } = firstPassing(space, most * (1 + 1e-9), test, WORK, control);
  const price = 1 + judged / JUDGED_A_TRIAL;
  if (best) return { verdict: "met", price, checks: judge(best).target.checks, placement: best };
  // Lists are tried with each heir to the loss that must be survived, so the target's loss must be that one.
  const { afterLoss = problem.settings.survive } = scenario.target ?? {};
  return {
    verdict: complete && (!space.ordered || afterLoss === problem.settings.survive) ? "refuted" : "missed",
    price,
  };
}
