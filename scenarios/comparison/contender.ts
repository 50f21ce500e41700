// What is asked of a candidate, and in which of its layers and profiles.
import type { Subject } from "../../optimizers/comparison/survey.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { InputError } from "../../src/errors.js";
import { firstOf, runsOnOneWorker, usualPercentiles } from "../../src/policies/index.js";
import { isRandomPool } from "../../src/pools/pool.js";
import { exactCost, stepsARequest } from "../../src/systems/effort.js";
import type { Request } from "../../src/systems/figures.js";
import type { Reordered } from "../../src/systems/reorder.js";
import { sizeOf } from "../../src/systems/system.js";
import { type Limit, requestFor } from "../../src/systems/target.js";
import { formatCount } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import { listLosses } from "../pool/failures.js";
import { joinModels } from "../pool/layered.js";
import { worstOf } from "../pool/layers.js";
import { canonical, stretchOf } from "../pool/measure.js";
import type { PoolModel } from "../pool/model.js";
import { type ProfileSurvey, surveyProfiles } from "../pool/profiles.js";
import { limitsOf } from "../pool/target-limits.js";
import { settingsFor } from "../simulation/pool-trial.js";
import type { Entrant } from "./entrants.js";

/** One layer and profile, in the order in which it is measured. `position` is among all of the candidate's. */
export interface Followed extends Reordered {
  readonly position: number;
  readonly model: PoolModel;
}

export interface Contender extends Entrant {
  /** For all of its measurements, and the part of the usual work that they may take. */
  readonly request: Request;
  readonly share: number;
  /** Each layer's profiles at the reference load. Empty if the scenario has neither. */
  readonly surveys: readonly ProfileSurvey[];
  /** The cases that are measured at every load. The first is the worst at the reference load. */
  readonly followed: readonly Followed[];
  /** The servers whose loss is tried, and in how many of the followed cases. */
  readonly losses: readonly number[];
  readonly casesWithLosses: number;
  /** Whether no case with traffic is left out of the losses. */
  readonly allLosses: boolean;
  readonly limits?: readonly Limit[];
}

const JOBS_A_LOAD = 200_000;
const MOST_JOB_CURVES = 6;
/** The most losses times class-server pairs: some seconds of maximum flows. */
const MOST_FLOW_WORK = 5e6;
/** For the followed cases together: the work for exact curves, the least of one point, and their class-server pairs. */
const CURVES = { budget: 4e9, leastEach: 1e5, pairs: 1e5 };
const LEAST_FOLLOWED = 3;

/** For an entrant at the reference load, which is to be measured at so many `loads`. */
export function contenderOf(entrant: Entrant, loads: number, share: number, run: ScenarioRun): Contender {
  const { name, scenario, layers, sample, formula } = entrant;
  const simulation = formula ? undefined : { jobs: JOBS_A_LOAD, ...settingsFor(scenario, sample) };
  const stretch = formula ? stretchOf(scenario) : 1;
  const request = { seed: run.seed, method: scenario.method, control: run.control("Comparing"), simulation, stretch };
  const { limits, notes } = limitsFor(entrant);
  const screening = { ...request, ...tailsOf(entrant, limits) };
  // A comparison ranks by the mean, whatever objective the scenario has for a search.
  const surveys = (scenario.profiles || layers[0].name !== undefined ? layers : []).map((layer) =>
    surveyProfiles({ ...layer.scenario, optimize: undefined }, layer.models, screening, share / layers.length),
  );
  const ranked = byHarm(surveys);
  const size = sizeOf(sample.system);
  const each = loads * (CURVES.leastEach + exactCost(sample.system, request));
  const most = Math.max(LEAST_FOLLOWED, Math.floor(Math.min(CURVES.budget / each, CURVES.pairs / size)));
  const models = joinModels(layers);
  const followed = ranked.slice(0, most).map((position) => {
    const model = models.at(position);
    return { position, model, ...canonical(model, scenario, screening) };
  });
  const losses = lossesOf(entrant);
  const casesWithLosses = Math.min(followed.length, Math.max(1, Math.floor(MOST_FLOW_WORK / (losses.length * size))));
  const noun = layers.length === 1 ? "profiles" : scenario.profiles ? "pairs of a layer and a profile" : "layers";
  const among = (count: number): string =>
    `the worst ${formatCount(count)} of its ${formatCount(ranked.length)} ${noun}`;
  const leftOut = [
    followed.length < ranked.length &&
      `Its delay at other loads is taken over ${among(followed.length)}; its greatest stable load is over all.`,
    losses.length > 0 && casesWithLosses < ranked.length && `Losses were tried in ${among(casesWithLosses)}.`,
    ...new Set(surveys.flatMap((survey, l) => (layers[l].idle ? [] : survey.notes))),
  ].filter((note) => note !== false);
  return {
    ...{ ...entrant, request, share, surveys, followed, losses, casesWithLosses, limits },
    allLosses: casesWithLosses === ranked.length,
    notes: [...entrant.notes, ...notes, ...(leftOut.length > 0 ? [`${name}: ${leftOut.join(" ")}`] : [])],
  };
}

/** The positions of the cases with traffic: the worst, then the one that fills first, then the rest by delay. */
function byHarm(surveys: readonly ProfileSurvey[]): number[] {
  if (surveys.length === 0) return [0];
  const rows = surveys.flatMap((survey) => survey.rows.map((row) => ({ ...row, bottleneckLoad: row.bottleneck.load })));
  const busy = [...rows.keys()].filter((at) => rows[at].load > 0);
  const byLoad = busy.toSorted((a, b) => rows[b].bottleneckLoad - rows[a].bottleneckLoad);
  const byDelay = byLoad.toSorted((a, b) => (rows[b].value ?? 0) - (rows[a].value ?? 0));
  return [...new Set([busy[worstOf(busy.map((at) => rows[at]))], byLoad[0], ...byDelay])];
}

/** A target that one policy has no figure for leaves that candidate unjudged, and the others compared. */
function limitsFor({ name, scenario, sample, formula }: Entrant): { limits?: Limit[]; notes: string[] } {
  // This throws for a target that no policy could be held to.
  limitsOf(scenario, firstOf("split"));
  try {
    return { limits: limitsOf(scenario, sample.system.policy, !formula), notes: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { notes: [`${name} is not held to the target. ${error.problem}`] };
  }
}

export function hasPercentiles({ sample: { system } }: Entrant): boolean {
  return runsOnOneWorker(system.policy) || usualPercentiles(system.policy) !== undefined;
}

function tailsOf(entrant: Entrant, limits: readonly Limit[] = []): Request {
  const { include = {} } = entrant.scenario;
  const targeted = requestFor(limits);
  const named = hasPercentiles(entrant) ? include.percentiles : [];
  const percentiles = [...(named ?? usualPercentiles(entrant.sample.system.policy) ?? []), ...targeted.percentiles];
  return {
    ...targeted,
    percentiles: [...new Set(percentiles)],
    percentileEffort: named?.length || targeted.percentiles.length > 0 ? "full" : "modest",
  };
}

function lossesOf({ scenario, sample }: Entrant): number[] {
  const listed = unlessTooLarge(() => listLosses(scenario, sample, "server", []));
  const losses = [...new Set(listed.map(({ lost }) => lost[0]))];
  const affordable = isRandomPool(sample.system.pool) || losses.length * sizeOf(sample.system) <= MOST_FLOW_WORK;
  return losses.length === 1 || affordable ? losses : [];
}

/** A listed topology's rows are its server sets, and each layer has other jobs: those are none to follow one by one. */
export function followedJobs({ scenario, sample: { jobs }, layers }: Entrant): PoolModel["jobs"] {
  const named = layers.length === 1 && (!scenario.topology || scenario.topology.shape === "random");
  return named && jobs.length > 1 && jobs.length <= MOST_JOB_CURVES ? jobs : [];
}

export function subjectOf(contender: Contender): Subject {
  const { scenario, sample, followed, losses, casesWithLosses, limits } = contender;
  const { include = {}, precision } = scenario;
  const { method, simulation, stretch } = contender.request;
  return {
    cases: followed.map(({ system, serverAt }, at) => ({
      system,
      losses: at < casesWithLosses ? losses.map(serverAt) : [],
    })),
    options: {
      ...{
        method,
        simulation,
        stretch,
        overallOnly: followedJobs(contender).length === 0,
        ...(precision && { precision }),
      },
      ...(simulation?.jobs && { samplingBudget: simulation.jobs * stepsARequest(sample.system) }),
    },
    atReference: { ...tailsOf(contender, limits), distribution: include.distribution },
    order: include.alpha,
  };
}
