// The figures of every profile, and which of them is the worst.
import { scoreIn } from "../../optimizers/placement/goals/goal.js";
import { goalOf } from "../../optimizers/placement/goals/index.js";
import { range } from "../../src/numeric/arrays.js";
import { isStableLoad } from "../../src/stability.js";
import { exactCost, leastCost } from "../../src/systems/effort.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import { standingOf } from "../../src/systems/standing.js";
import { formatCount } from "../../src/text.js";
import { canonical } from "./measure.js";
import type { PoolModel, PoolModels } from "./model.js";
import { objectiveOf } from "./objective.js";
import type { ProfileResult } from "./result.js";
import { nameBottleneck } from "./rows.js";
import type { PoolScenario } from "./schema.js";

/** The work for all profiles together, and the most for one. */
const [BUDGET, MOST_EACH] = [1.5e10, 2e9];
const MOST_NAMED = 20;

export interface ProfileSurvey {
  /** The position of the profile that is most overloaded or, if none is, worst by the scenario's objective. */
  readonly worst: number;
  /** The rows of the result, with better figures for the worst profile. */
  rowsWith(model: PoolModel, figures: Figures): ProfileResult[];
  readonly notes: readonly string[];
}

/** Every profile's stability, and the delay of as many as the budget allows, most loaded first. */
export function surveyProfiles(scenario: PoolScenario, models: PoolModels, request: Request): ProfileSurvey {
  const goal = goalOf(objectiveOf(scenario));
  const rowOf = (
    model: PoolModel,
    { stable, bottleneck, halfWidth, ...figures }: Partial<Figures> & Pick<Figures, "stable" | "bottleneck">,
    value: number | null,
  ): ProfileResult => {
    const { load, servers, jobs } = nameBottleneck(model, bottleneck);
    const { meanResponseTime = null, percentiles } = figures;
    return {
      ...{ name: model.profile ?? "", stable, load: model.load },
      bottleneck: { load, servers: servers.slice(0, MOST_NAMED), jobs: jobs.slice(0, MOST_NAMED) },
      ...{ meanResponseTime, ...(percentiles && { percentiles }), value },
      ...(halfWidth && {
        halfWidth: {
          meanResponseTime: halfWidth.meanResponseTime,
          ...(halfWidth.percentiles && { percentiles: halfWidth.percentiles }),
        },
      }),
    };
  };
  const rows = range(models.count).map((p) => {
    const model = models.at(p);
    const bottleneck = standingOf(model.system);
    return rowOf(model, { stable: isStableLoad(bottleneck.load), bottleneck }, null);
  });
  const byLoad = range(models.count).sort((a, b) => rows[b].bottleneck.load - rows[a].bottleneck.load);
  const { system } = models.at(byLoad[0]);
  const least = Math.min(exactCost(system), leastCost(system));
  const measured = byLoad.slice(0, request.samplingBudget ? 1 : Math.max(4, Math.floor(BUDGET / least)));
  const each = Math.min(MOST_EACH, BUDGET / measured.length);
  const { percentiles, percentileEffort, seed, method } = request;
  const effort = { precision: 0.005, exactBudget: Math.max(each, least), samplingBudget: each, seed, method };
  const tails = { percentiles, percentileEffort: percentileEffort === "full" ? "full" : "incidental" } as const;
  for (const p of measured) {
    if (request.control?.stopped()) break;
    const model = models.at(p);
    const sorted = canonical(model, scenario);
    const figures = sorted.restore(measure(sorted.system, { ...effort, ...tails, overallOnly: !goal.byJob }));
    rows[p] = rowOf(model, figures, scoreIn(goal, figures, model.system).value);
  }
  const worst =
    byLoad.find((p) => !rows[p].stable) ??
    measured.toSorted((a, b) => a - b).reduce((most, p) => ((rows[p].value ?? 0) > (rows[most].value ?? 0) ? p : most));
  return {
    worst,
    rowsWith: (model, figures) => rows.with(worst, rowOf(model, figures, scoreIn(goal, figures, model.system).value)),
    notes:
      measured.length < models.count
        ? [
            `All ${formatCount(models.count)} profiles were checked for overload, but only the ${formatCount(measured.length)} most loaded have their delay estimated.`,
          ]
        : [],
  };
}
