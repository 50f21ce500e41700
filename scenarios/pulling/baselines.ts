import { brokenLimit, type Goal, merit, objectiveValue } from "../../optimizers/pulling/goal.js";
import { allSpaces, proportionalSetting } from "../../optimizers/pulling/survey.js";
import { type SearchSpace, type Setting, tune } from "../../optimizers/pulling/tune.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import type { TaskControl } from "../../src/control.js";
import { smallest } from "../../src/numeric/arrays.js";
import { evaluatePulling } from "../../src/pulling/evaluate-pulling.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import { buildPullingModel } from "./model.js";
import type { StrategyBaseline } from "./result.js";
import type { PullingScenario } from "./schema.js";

/** A strategy counts as better than another when its objective is better by this share. */
export const WORTH_A_CHANGE = 0.01;

function lowestRate(strategy: Strategy): number {
  if (strategy.kind === "bimodal") return strategy.slow;
  return strategy.kind === "table" ? smallest(strategy.rates) : 0;
}

/** The strategy as given, if it is complete, and the best of each other kind for the same goal. */
export function listBaselines(
  scenario: PullingScenario,
  space: SearchSpace,
  goal: Goal,
  choice: Setting | null,
  control: TaskControl,
): StrategyBaseline[] {
  const absent = (name: string, note: string): StrategyBaseline => ({ name, value: null, note, setting: null });
  const row = (name: string, setting: Setting): StrategyBaseline => {
    const broken = lowestRate(setting.strategy) < space.floor ? "minRate" : brokenLimit(goal, setting);
    return { name, value: objectiveValue(goal, setting), ...(broken && { note: `breaks ${broken}` }), setting };
  };
  const current = (): StrategyBaseline[] => {
    const model = buildPullingModel(scenario);
    const { stable, throughput, balance } = evaluatePulling(model);
    return [
      stable ? row("current", { strategy: model.strategy, throughput, balance }) : absent("current", "never settles"),
    ];
  };
  const best = (other: SearchSpace): StrategyBaseline[] => {
    const { choice } = tune(other, goal, control);
    if (control.stopped()) return [absent(`best ${other.kind}`, "cut short")];
    return [choice ? row(`best ${other.kind}`, choice) : absent(`best ${other.kind}`, "none within the limits")];
  };
  const given: { kind?: string; slow?: number; size?: number; rates?: number[] } = scenario.strategy ?? {};
  const complete = (given.slow ?? given.size ?? given.rates?.[1]) !== undefined;
  return [
    ...(complete ? unlessTooLarge(current) : []),
    ...unlessTooLarge(() => [row("proportional", proportionalSetting(space))]),
    ...allSpaces(space, choice).flatMap((other) =>
      other.kind === space.kind ? [] : unlessTooLarge(() => best(other)),
    ),
  ];
}

/** The best baseline that keeps every limit. Of two that tie, the first is the simpler. */
export function bestBaseline(
  baselines: readonly StrategyBaseline[],
  goal: Goal,
): { name: string; setting: Setting } | null {
  let best: { name: string; setting: Setting } | null = null;
  for (const { name, note, setting } of baselines) {
    if (!setting || note) continue;
    if (!best || merit(goal, setting) > merit(goal, best.setting) + WORTH_A_CHANGE) best = { name, setting };
  }
  return best;
}
