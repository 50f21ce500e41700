// A design in a verification: what is simulated, and the figure by which it is judged.
import type { Goal } from "../../optimizers/placement/goals/goal.js";
import { InputError } from "../../src/errors.js";
import { range } from "../../src/numeric/arrays.js";
import { blend, type Measured, UNMEASURED } from "../../src/simulation/estimate.js";
import type { Experiment } from "../../src/simulation/experiment.js";
import type { ServiceLaw } from "../../src/simulation/service-law.js";
import { formatCount } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import { joinModels, layerModels, peakDemand } from "../pool/layered.js";
import { stretchOf } from "../pool/measure.js";
import { surveyProfiles } from "../pool/profiles.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PullingScenario } from "../pulling/schema.js";
import { type PoolTrial, poolTrial } from "./pool-trial.js";
import { pullingTrial } from "./pulling.js";
import type { Verification, VerifiedLaw } from "./result.js";

/** A design under one law. */
export interface Contestant {
  readonly experiments: readonly Experiment<unknown>[];
  measure(): Measured;
  breaks?(): VerifiedLaw["breaks"];
}

/** A design, ready to be put under any law. */
export interface Entry {
  under(service: ServiceLaw, jobs: number): Contestant;
  readonly notes: readonly string[];
}

/** The profiles simulated, of all layers together, unless the layers are more. */
const MOST_PROFILES = 4;
const LEAST_JOBS = 50_000;
/** The work allowed for longer warm-ups, as there are many runs. */
const PATIENCE = 4_000_000;

/** As in a search, a layer counts by its worst profile, and the design by the mean over its layers. */
export async function poolEntry(scenario: PoolScenario, goal: Goal, run: ScenarioRun): Promise<Entry> {
  const all = await layerModels(scenario, run.seed);
  const layers = all.filter(({ idle }) => !idle);
  if (layers.length === 0 || peakDemand(joinModels(layers)) === 0)
    throw new InputError("No job ever arrives, so there is nothing to simulate.", "Leave out --verify.", ["jobs"]);
  const { count } = layers[0].models;
  const each = Math.max(1, Math.floor(MOST_PROFILES / layers.length));
  const request = {
    seed: run.seed,
    percentiles: goal.percentiles,
    percentileEffort: "full",
    stretch: stretchOf(scenario),
  } as const;
  const chosen = layers.map(({ scenario: own, models }) => {
    if (count <= each) return range(count).map(models.at);
    const { rows, worst } = surveyProfiles(own, models, request, 1 / 3 / layers.length);
    const byValue = range(count).sort((a, b) => (rows[b].value ?? 0) - (rows[a].value ?? 0));
    return [...new Set([worst, ...byValue])].slice(0, each).map(models.at);
  });
  const busy = chosen.map((models) => models.filter(({ load }) => load > 0));
  const options = { seed: run.seed, percentiles: goal.percentiles, overallOnly: true };
  return {
    under: (service, wanted) => {
      const jobs = Math.max(
        Math.min(wanted, LEAST_JOBS),
        Math.ceil(wanted * Math.min(1, MOST_PROFILES / layers.length)),
      );
      const trials = busy.map((models) =>
        models.map((model) => poolTrial(scenario, model, { ...options, service, jobs }, PATIENCE)),
      );
      const worstIn = (own: PoolTrial[]): Measured =>
        own.some(({ experiment }) => experiment.responseTime().value === null)
          ? UNMEASURED
          : highest(own.map((one) => read(one, goal)));
      return {
        experiments: trials.flat().map(({ experiment }) => experiment),
        measure: () =>
          trials.length === 1
            ? worstIn(trials[0])
            : blend(
                0,
                trials.map((own) => [1 / trials.length, worstIn(own)]),
              ),
      };
    },
    notes: [
      count > 1 && "Each figure is that of the worst profile.",
      count > each &&
        `Of the ${formatCount(count)} profiles, only the ${each > 1 ? `${each} that are` : "one that is"} worst with the sizes as modelled had a simulation.`,
      layers.length > 1 && `Each figure is the mean over the ${formatCount(layers.length)} layers with traffic.`,
    ].filter((note) => note !== false),
  };
}

function read({ experiment, model }: PoolTrial, { byJob, percentiles }: Goal): Measured {
  if (percentiles) return experiment.percentile(percentiles[0]);
  return byJob ? highest(model.jobs.map((_, row) => experiment.responseTime(row))) : experiment.responseTime();
}

/** By the low ends of the intervals, so that a rare job is not the slowest by chance. */
function highest(figures: readonly Measured[]): Measured {
  const lowEnd = ({ value, halfWidth }: Measured): number =>
    value === null || halfWidth === null ? Number.NEGATIVE_INFINITY : value - halfWidth;
  return figures.reduce((worst, figure) => (lowEnd(figure) > lowEnd(worst) ? figure : worst), figures[0] ?? UNMEASURED);
}

export function pullingEntry(scenario: PullingScenario, figure: Verification["figure"], seed: number): Entry {
  const { exponent, maxBalance, minThroughput } = scenario.optimize ?? {};
  const beyond = ({ value, halfWidth }: Measured, limit: number | undefined, side: number): boolean =>
    limit !== undefined && value !== null && halfWidth !== null && side * (value - limit) > 2 * halfWidth;
  const under = (service: ServiceLaw, jobs: number): Contestant => {
    const simulate = { ...scenario.simulate, jobs, service } as PullingScenario["simulate"];
    const { experiment } = pullingTrial({ ...scenario, simulate }, seed);
    return {
      experiments: [experiment],
      measure: () =>
        figure === "ratio" ? experiment.ratio(exponent) : experiment[figure as "throughput" | "balance"](),
      // A tuned design sits on its limit, so only a clear excess counts.
      breaks: () => {
        if (beyond(experiment.balance(), maxBalance, 1)) return "maxBalance";
        return beyond(experiment.throughput(), minThroughput, -1) ? "minThroughput" : undefined;
      },
    };
  };
  return { under, notes: [] };
}
