// A whole scenario in a simulation: each layer under its worst profile, and the target over all of them.
import { goalOf } from "../../optimizers/placement/goals/index.js";
import { usualPercentiles } from "../../src/policies/index.js";
import { DEFAULT_JOBS } from "../../src/simulation/experiment.js";
import type { Request } from "../../src/systems/figures.js";
import { type Limit, requestFor } from "../../src/systems/target.js";
import type { ScenarioRun } from "../outcome.js";
import { joinModels, type LayerModels, layerModels, peakDemand } from "../pool/layered.js";
import { objectiveOf } from "../pool/objective.js";
import { type ProfileSurvey, surveyProfiles } from "../pool/profiles.js";
import type { PoolScenario } from "../pool/schema.js";
import { limitsOf } from "../pool/target-limits.js";
import { underScenarioKeys } from "./conduct.js";
import { asSimulated, type PoolTrial, poolTrial, settingsFor } from "./pool-trial.js";

export interface StudiedLayer extends LayerModels {
  /** Present with profiles. */
  readonly survey?: ProfileSurvey;
  /** Absent for a layer with no traffic. */
  readonly trial?: PoolTrial;
}

export interface PoolStudy {
  /** As it was given. */
  readonly scenario: PoolScenario;
  readonly layers: readonly StudiedLayer[];
  readonly limits?: readonly Limit[];
  /** For the shorter runs that its profiles and target need. */
  readonly request: Request;
  /** What requests bring at their peak, over the capacity. Studies are set against each other only where it is equal. */
  readonly intensity: number;
}

/** By default the layers share this many jobs, but each gets at least the second figure. */
const [JOBS_OF_ALL_LAYERS, LEAST_JOBS] = [8e6, 1e5];

/** The profiles have had their short runs, and the trials are still to be conducted. `share` is of the usual work. */
export async function planStudy(scenario: PoolScenario, run: ScenarioRun, share: number): Promise<PoolStudy> {
  const given = await layerModels(asSimulated(scenario), run.seed);
  const models = joinModels(given);
  const first = models.at(0);
  const { policy } = first.system;
  const limits = limitsOf(scenario, policy, true);
  const targeted = requestFor(limits ?? []);
  const judged = (models.count > 1 && goalOf(objectiveOf(scenario)).percentiles) || [];
  const { percentiles: asked = usualPercentiles(policy) ?? [], distribution } = scenario.include ?? {};
  const percentiles = [...new Set([...asked, ...judged, ...targeted.percentiles])];
  const active = given.filter(({ idle }) => !idle).length;
  const usual = Math.max(LEAST_JOBS, Math.min(DEFAULT_JOBS, Math.ceil(JOBS_OF_ALL_LAYERS / active)));
  const simulation = { jobs: usual, ...settingsFor(scenario, first) };
  const request = { seed: run.seed, control: run.control("Simulating"), simulation };
  // The short runs leave at least half of a time limit to the full one.
  const halfTime = (Date.now() + run.deadline) / 2;
  const screeningControl = { ...request.control, stopped: () => run.stopped() || Date.now() > halfTime };

  const layers = given.map((layer): StudiedLayer => {
    const screening = { ...request, control: screeningControl, percentiles, percentileEffort: "full" } as const;
    const survey =
      scenario.profiles &&
      underScenarioKeys(() => surveyProfiles(layer.scenario, layer.models, screening, share / given.length));
    // With no traffic at all, the trial refuses the scenario.
    if (layer.idle && active > 0) return { ...layer, survey };
    const options = { ...targeted, seed: run.seed, jobs: simulation.jobs, percentiles, distribution };
    return { ...layer, survey, trial: poolTrial(layer.scenario, layer.models.at(survey?.worst ?? 0), options) };
  });
  return { scenario, layers, limits, request, intensity: peakDemand(models) / first.servers.capacity };
}
