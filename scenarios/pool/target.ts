// A target over every profile and every loss: whether it is met, and the case that leaves least room to grow.
import { groupBy, range } from "../../src/numeric/arrays.js";
import { exactCost, leastCost } from "../../src/systems/effort.js";
import type { Request } from "../../src/systems/figures.js";
import { afterLoss, standingOf } from "../../src/systems/standing.js";
import { sizeOf } from "../../src/systems/system.js";
import {
  type Check,
  checksOf,
  type Limit,
  type Measured,
  needsRunToSettle,
  requestFor,
  strainOf,
  Trial,
} from "../../src/systems/target.js";
import { formatCount, listNames } from "../../src/text.js";
import { inNameOrder } from "../names.js";
import { type Loss, listLosses } from "./failures.js";
import { canonical } from "./measure.js";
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

/**
 * `known` are figures that are in hand already. With `quick`, the first miss ends it and `growth` is not sought.
 * `share` is the part of the usual work that it may take.
 */
export function judgeTarget(
  scenario: PoolScenario,
  models: PoolModels,
  limits: readonly Limit[],
  request: Request,
  known?: { readonly profile: number; readonly figures: Measured },
  quick = false,
  share = 1,
): { target: TargetResult; strain: number; notes: string[] } {
  const { cases, total } = listCases(scenario, models, request.control?.stopped() ? 0 : share);
  const base = models.at(cases[0].profile).system;
  const asked = { ...request, ...requestFor(limits) };
  const exactly = exactCost(base, asked);
  const isFree = limits.every(({ figure }) => figure === "bottleneckLoad") && !needsRunToSettle(base, request);
  const each = exactly <= EACH ? exactly : Math.max(EACH, leastCost(base, asked));
  const tried = cases.slice(0, isFree ? 1 : Math.max(3, Math.floor((share * (quick ? BUDGET / 3 : BUDGET)) / each)));
  // The figures in hand are the worst profile's, which need not be the most loaded.
  const inHand = cases.find(({ profile, loss }) => profile === known?.profile && !loss);
  if (inHand && !tried.includes(inHand)) tried.push(inHand);

  const effort = { precision: 0.005, exactBudget: EACH, samplingBudget: EACH, ...request };
  let binding: { one: Case; checks: Check[]; growth: number } | undefined;
  let [exact, strain, dropped] = [true, 0, 0];
  for (const one of tried) {
    if (binding && (quick ? strain > 1 : binding.growth === 0)) break;
    if (binding && one.load === 0) continue;
    const isKnown = known !== undefined && one === inHand;
    if (binding && !isKnown && request.control?.stopped()) {
      dropped++;
      continue;
    }
    const { system, serverAt } = canonical(models.at(one.profile), scenario, asked);
    const left = one.loss ? afterLoss(system, one.loss.lost.map(serverAt)).system : system;
    const trial = new Trial(left, one.load, limits, effort);
    const hasRoom = (growth: number): boolean => (growth >= 1 || strain > 1) && strainOf(trial.checks(growth)) <= 1;
    if (!quick && binding && !isKnown && hasRoom(binding.growth)) {
      exact &&= trial.exact;
      continue;
    }
    const checks = isKnown ? checksOf(limits, known.figures, system) : trial.checks(1);
    const here = strainOf(checks);
    const growth = quick ? 1 / here : trial.growth(1, here);
    if (!binding || growth < binding.growth) binding = { one, checks, growth };
    strain = Math.max(strain, here);
    exact &&= trial.exact && (!isKnown || checks.every(({ halfWidth }) => halfWidth === undefined));
  }
  const { one, checks, growth } = binding as NonNullable<typeof binding>;
  const { profile, layer } = models.at(one.profile);
  const checked = isFree ? cases.length : tried.length - dropped;
  const kinds = listNames([
    ...(profile === undefined ? [] : ["profile"]),
    ...(layer === undefined ? [] : ["layer"]),
    ...(scenario.target?.afterLoss ? ["loss"] : []),
  ]);
  const unmeasured = checks.some(({ value, met, level }) => value === null && !met && level !== undefined);
  const notes = [
    checked < total &&
      `The target must hold in ${formatCount(total)} cases, one for each ${kinds}. It was checked in the ${formatCount(checked)} with the highest load.`,
    unmeasured &&
      !exact &&
      growth === 0 &&
      one.load < 1 &&
      "The target counts as missed because too few simulated requests lay beyond its percentile to estimate it.",
  ];
  return {
    target: {
      ...{ met: strain <= 1, growth: Number.isFinite(growth) ? growth : null, exact },
      ...(profile !== undefined && { profile }),
      ...(layer !== undefined && { layer }),
      ...(scenario.target?.afterLoss && { afterLoss: scenario.target.afterLoss }),
      ...(one.loss && { lost: one.loss.name }),
      checks,
    },
    strain,
    notes: notes.filter((note) => note !== false),
  };
}

/** Most loaded first. */
function listCases(scenario: PoolScenario, models: PoolModels, share: number): { cases: Case[]; total: number } {
  const first = models.at(0);
  const listed = listLosses(scenario, first, scenario.target?.afterLoss, ["target", "afterLoss"]);
  const byName = inNameOrder(listed.map(({ name }) => name)).map((l) => listed[l]);
  const losses = [...groupBy(byName, ({ lost }) => lost.join()).values()].map(([loss]) => loss);
  const byLoad = (a: Case, b: Case): number => (Math.abs(a.load / b.load - 1) > 1e-12 ? Math.sign(b.load - a.load) : 0);
  const whole = range(models.count)
    .map((profile): Case => ({ profile, load: standingOf(models.at(profile).system).load }))
    .sort(byLoad);
  const affordable = Math.max(1, Math.floor((share * MOST_FLOW_WORK) / (losses.length * sizeOf(first.system))));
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
