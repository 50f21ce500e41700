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
  readonly rows: readonly ProfileResult[];
  /** The rows of the result, with better figures for the worst profile. */
  rowsWith(model: PoolModel, figures: Figures): ProfileResult[];
  readonly notes: readonly string[];
}

/** Every profile's stability, and the delay of as many as the budget allows, most loaded first. `share` is of that budget. */
export function surveyProfiles(scenario: PoolScenario, models: PoolModels, request: Request, share = 1): ProfileSurvey {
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
          ...(halfWidth.meanResponseTime !== undefined && { meanResponseTime: halfWidth.meanResponseTime }),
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
  const { percentiles, percentileEffort, seed, method, simulation, stretch } = request;
  const tails = { percentiles, percentileEffort: percentileEffort === "full" ? "full" : "incidental" } as const;
  const asked = { ...tails, seed, method, simulation, stretch, overallOnly: !goal.byJob };
  const least = Math.min(exactCost(system, asked), leastCost(system, asked));
  const affordable = request.samplingBudget ? 1 : Math.max(Math.ceil(4 * share), Math.floor((share * BUDGET) / least));
  const each = Math.max(least, Math.min(MOST_EACH, (share * BUDGET) / Math.min(affordable, models.count)));
  const effort = { ...asked, precision: 0.005, exactBudget: each, samplingBudget: each };
  const measured: number[] = [];
  for (const p of byLoad.slice(0, affordable)) {
    if (request.control?.stopped()) break;
    const model = models.at(p);
    const sorted = canonical(model, scenario, asked);
    const figures = sorted.restore(measure(sorted.system, effort));
    rows[p] = rowOf(model, figures, scoreIn(goal, figures, model.system).value);
    measured.push(p);
  }
  const worst =
    byLoad.find((p) => !rows[p].stable) ??
    measured.toSorted((a, b) => (rows[b].value ?? 0) - (rows[a].value ?? 0) || a - b)[0] ??
    byLoad[0];
  return {
    worst,
    rows,
    rowsWith: (model, figures) => rows.with(worst, rowOf(model, figures, scoreIn(goal, figures, model.system).value)),
    notes:
      measured.length < models.count
        ? [
            `All ${formatCount(models.count)} profiles were checked for overload, but the delay was estimated for only ${formatCount(measured.length)}, the most loaded first.`,
          ]
        : [],
  };
}
