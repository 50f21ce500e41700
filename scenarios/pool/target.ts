// A target over every profile and every loss: whether it is met, and the case that leaves least room to grow.
import { range } from "../../src/numeric/arrays.js";
import { exactCost, leastCost } from "../../src/systems/effort.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { afterLoss, standingOf } from "../../src/systems/standing.js";
import { sizeOf } from "../../src/systems/system.js";
import { type Check, checksOf, type Limit, strainOf, Trial } from "../../src/systems/target.js";
import { formatCount } from "../../src/text.js";
import { type Loss, listLosses } from "./failures.js";
import type { PoolModels } from "./model.js";
import type { TargetResult } from "./result.js";
import type { PoolScenario } from "./schema.js";

/** The work for the delay in all cases together, and for each that must be estimated. */
const [BUDGET, EACH] = [1.2e10, 1e9];
/** The most profiles times losses times class-server pairs. Past it, only the most loaded profiles meet the losses. */
const MOST_FLOW_WORK = 6e7;

interface Case {
  readonly profile: number;
  readonly loss?: Loss;
  /** Infinite if the loss leaves a job with no server. */
  readonly load: number;
}

/** `known` are figures that are in hand already. With `quick`, the first miss ends it and `growth` is not sought. */
export function judgeTarget(
  scenario: PoolScenario,
  models: PoolModels,
  limits: readonly Limit[],
  request: Request,
  known?: { readonly profile: number; readonly figures: Figures },
  quick = false,
): { target: TargetResult; strain: number; notes: string[] } {
  const { cases, total } = listCases(scenario, models);
  const base = models.at(cases[0].profile).system;
  const exactly = exactCost(base);
  const isFree = limits.every(({ figure }) => figure === "bottleneckLoad");
  const each = exactly <= EACH ? exactly : Math.max(EACH, leastCost(base));
  const tried = cases.slice(0, isFree ? 1 : Math.max(3, Math.floor((quick ? BUDGET / 3 : BUDGET) / each)));
  // The figures in hand are the worst profile's, which need not be the most loaded.
  const inHand = cases.find(({ profile, loss }) => profile === known?.profile && !loss);
  if (inHand && !tried.includes(inHand)) tried.push(inHand);

  const effort = { precision: 0.005, exactBudget: EACH, samplingBudget: EACH, ...request };
  let binding: { one: Case; checks: Check[]; growth: number } | undefined;
  let [exact, strain] = [true, 0];
  for (const one of tried) {
    if (binding && (quick ? strain > 1 : binding.growth === 0)) break;
    const { system } = models.at(one.profile);
    const trial = new Trial(one.loss ? afterLoss(system, one.loss.lost).system : system, one.load, limits, effort);
    const isKnown = known !== undefined && one === inHand;
    if (
      !quick &&
      binding &&
      !isKnown &&
      strainOf(trial.checks(binding.growth)) <= 1 &&
      (binding.growth >= 1 || strain > 1)
    ) {
      exact &&= trial.exact;
      continue;
    }
    const checks = isKnown ? checksOf(limits, known.figures) : trial.checks(1);
    const here = strainOf(checks);
    const growth = quick
      ? 1 / here
      : one.load === 0
        ? Number.POSITIVE_INFINITY
        : Number.isFinite(one.load)
          ? trial.growth(1, here)
          : 0;
    if (!binding || growth < binding.growth) binding = { one, checks, growth };
    strain = Math.max(strain, here);
    exact &&= trial.exact && (!isKnown || checks.every(({ halfWidth }) => halfWidth === undefined));
  }
  const { one, checks, growth } = binding as NonNullable<typeof binding>;
  const { profile } = models.at(one.profile);
  const skipped = total - (isFree ? cases.length : tried.length);
  return {
    target: {
      ...{ met: strain <= 1, growth: Number.isFinite(growth) ? growth : null, exact },
      ...(profile !== undefined && { profile }),
      ...(scenario.target?.afterLoss && { afterLoss: scenario.target.afterLoss }),
      ...(one.loss && { lost: one.loss.name }),
      checks,
    },
    strain,
    notes:
      skipped > 0
        ? [
            `The target was checked in the ${formatCount(total - skipped)} most loaded of its ${formatCount(total)} cases of profile and loss.`,
          ]
        : [],
  };
}

/** Most loaded first. */
function listCases(scenario: PoolScenario, models: PoolModels): { cases: Case[]; total: number } {
  const first = models.at(0);
  const listed = listLosses(scenario, first, scenario.target?.afterLoss, ["target", "afterLoss"]);
  const losses = [...new Map(listed.toReversed().map((loss) => [loss.lost.join(), loss])).values()].reverse();
  const byLoad = (a: Case, b: Case): number => (Math.abs(a.load / b.load - 1) > 1e-12 ? Math.sign(b.load - a.load) : 0);
  const whole = range(models.count)
    .map((profile): Case => ({ profile, load: standingOf(models.at(profile).system).load }))
    .sort(byLoad);
  const affordable = Math.max(1, Math.floor(MOST_FLOW_WORK / (losses.length * sizeOf(first.system))));
  const lossy = whole.slice(0, losses.length > 0 ? affordable : 0).flatMap(({ profile }) => {
    const { system } = models.at(profile);
    return losses.map((loss) => ({
      profile,
      loss,
      load: afterLoss(system, loss.lost).bottleneck?.load ?? Number.POSITIVE_INFINITY,
    }));
  });
  return { cases: [...lossy, ...whole].sort(byLoad), total: models.count * (1 + losses.length) };
}
