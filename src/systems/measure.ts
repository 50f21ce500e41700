// From a system to its figures: by a formula where one holds, and else by simulation.
import { UNCONTROLLED } from "../control.js";
import { InputError } from "../errors.js";
import { runsOnOneWorker, traitsOf } from "../policies/index.js";
import { checkPercentiles } from "../pools/evaluation/settings.js";
import { groupsOf } from "../pools/pool.js";
import type { PoolExperiment } from "../simulation/pool-experiment.js";
import { racingMaySave } from "../simulation/pool-stability.js";
import { compileLaw } from "../simulation/service-law.js";
import { isStableLoad } from "../stability.js";
import { routeOf, stepsARequest } from "./effort.js";
import { byPercentile, type Figures, type Request } from "./figures.js";
import { idleWorkerFigures, oneQueueFigures } from "./idle-workers.js";
import { pooledFigures } from "./pooled.js";
import { experimentOn, simulatedFigures, simulationOptions } from "./simulated.js";
import { splitFigures } from "./split/figures.js";
import { stationsOf } from "./split/stations.js";
import { type Standing, standingOf } from "./standing.js";
import { readRate, type System, writeRate } from "./system.js";

type Formula = (system: System, bottleneck: Standing, request: Request) => Figures | undefined;

/** A formula may still decline, if it would take more work than the request allows. */
const FORMULAS: Record<ReturnType<typeof routeOf>, Formula> = {
  pools: (system, bottleneck, request) => {
    if (!runsOnOneWorker(system.policy)) return pooledFigures(system, bottleneck, request);
    const tails = request.percentiles?.length || request.waitPercentiles?.length;
    return (
      (tails ? oneQueueFigures(system, bottleneck, request) : undefined) ??
      pooledFigures(system, bottleneck, { ...request, percentiles: [] })
    );
  },
  workers: (...asked) => oneQueueFigures(...asked) ?? idleWorkerFigures(...asked),
  queues: (system, bottleneck, request) =>
    request.method === "sampled" ? undefined : splitFigures(system, bottleneck, request),
  simulation: () => undefined,
};

/** A system's figures as far as formulas give them, and how to get the rest. */
export interface Measurement {
  /** All the figures, if no simulation is needed. */
  readonly figures?: Figures;
  /** A simulation of so many requests, for the caller to run, and the figures once it has. */
  experiment(jobs: number, patience?: number): PoolExperiment;
  finish(experiment: PoolExperiment): Figures;
}

const MAY_SAVE_WORK =
  'With sizes this uneven, the first of several copies may finish for less than the mean work, so the pool may carry more than its capacity says. The "simulate" command can tell.';
const NO_TAILS = 'No formula gives the percentiles of this pool, so they are left out. "method: auto" simulates them.';
/** The run that stands in for one that was stopped before it had any figure, if it takes few enough steps. */
const BRIEF = { jobs: 20_000, mostSteps: 3e6 };

export function planMeasurement(system: System, request: Request): Measurement {
  checkPercentiles([...(request.percentiles ?? []), ...(request.waitPercentiles ?? [])]);
  const bottleneck = request.bottleneck ?? standingOf(system);
  const idle = readRate(system) + writeRate(system) === 0;
  const known = knownFigures(system, bottleneck, request, idle);
  const lacking = known && !idle ? lacks(known, system, request) : [];
  const insisted = lacking.find((key) => key !== "percentiles" || (request.percentileEffort ?? "full") === "full");
  const exactOnly = request.method === "exact" && !request.simulation;
  if (exactOnly && (!known || insisted)) {
    const problem = `No formula gives the ${EXTRA_NAMES[insisted ?? "delay"]} of this pool under ${system.policy}.`;
    throw new InputError(problem, 'Use "method: auto", which simulates it and gives 95% intervals.', ["method"]);
  }
  return {
    figures: lacking.length === 0 ? known : exactOnly && known ? doubting(known, NO_TAILS) : undefined,
    experiment: (jobs, patience) => experimentOn(system, { ...simulationOptions(request), jobs }, patience),
    finish: (experiment) => {
      const estimates = simulatedFigures(system, bottleneck, experiment, request);
      return known ? completed(known, estimates, lacking) : estimates;
    },
  };
}

function knownFigures(system: System, bottleneck: Standing, request: Request, idle: boolean): Figures | undefined {
  if (isStableLoad(bottleneck.load)) {
    const figures = request.simulation ? undefined : FORMULAS[routeOf(system)](system, bottleneck, request);
    return figures ?? (idle ? withoutDelay(system, bottleneck, request) : undefined);
  }
  const overloaded = withoutDelay(system, bottleneck, request);
  const unproven =
    traitsOf(system.policy).races && bottleneck.load < Number.MAX_VALUE && racingMaySave(compileLaw(system.service));
  if (!unproven) return overloaded;
  return request.simulation ? undefined : doubting({ ...overloaded, exact: false }, MAY_SAVE_WORK);
}

function doubting(figures: Figures, doubt: string): Figures {
  return { ...figures, doubts: [...figures.doubts, doubt] };
}

/** On the calling thread. A simulation is as long as the request's `samplingBudget` allows. */
export function measure(system: System, request: Request = {}): Figures {
  const plan = planMeasurement(system, request);
  if (plan.figures) return plan.figures;
  const affordable = Math.ceil(((request.stretch ?? 1) * (request.samplingBudget ?? 1e9)) / stepsARequest(system));
  const jobs = Math.min(affordable, request.simulation?.jobs ?? affordable);
  const experiment = plan.experiment(jobs, Math.max(4 * jobs, request.simulation ? 4e6 : 0));
  experiment.runHere(request.control ?? UNCONTROLLED);
  return plan.finish(withSomeFigure(plan, experiment));
}

/** A run that was stopped before any figure would read as an overload, so a brief one takes its place. */
export function withSomeFigure(plan: Measurement, experiment: PoolExperiment): PoolExperiment {
  if (!experiment.stopped || experiment.responseTime().halfWidth !== null) return experiment;
  const brief = plan.experiment(BRIEF.jobs, 4 * BRIEF.jobs);
  if (brief.steps > BRIEF.mostSteps) return experiment;
  brief.runHere();
  return brief;
}

type Extra = "percentiles" | "waitPercentiles" | "distribution";

const EXTRA_NAMES: Record<Extra | "delay", string> = {
  delay: "delay",
  percentiles: "percentiles",
  waitPercentiles: "percentiles of the wait",
  distribution: "distribution of the job count",
};

function lacks(known: Figures, system: System, request: Request): Extra[] {
  // The pooled formulas have a sampler of their own.
  if (!runsOnOneWorker(system.policy)) return [];
  const wanted: (Extra | false)[] = [
    Boolean(request.percentiles?.length) && request.percentileEffort !== "incidental" && "percentiles",
    Boolean(request.waitPercentiles?.length) && "waitPercentiles",
    request.distribution !== undefined && "distribution",
  ];
  return wanted.filter((key) => key !== false).filter((key) => known[key] === undefined);
}

/** A formula's figures, with estimates for what it lacks. */
function completed(known: Figures, estimates: Figures, lacking: readonly Extra[]): Figures {
  const pick = <From extends Partial<Record<Extra, unknown>>>(from?: From): Partial<From> =>
    Object.fromEntries(
      lacking.flatMap((key) => (from?.[key] === undefined ? [] : [[key, from[key]]])),
    ) as Partial<From>;
  const join = <Row extends Figures | Figures["rows"][number]>(own: Row, other: Row): Row => {
    const halfWidth = { ...own.halfWidth, ...pick(other.halfWidth) };
    return { ...own, ...pick(other), ...(Object.keys(halfWidth).length > 0 && { halfWidth }) };
  };
  return {
    ...join(known, estimates),
    exact: false,
    method: `${known.method}; ${estimates.method}`,
    rows: known.rows.map((row, r) => join(row, estimates.rows[r])),
    doubts: [
      ...known.doubts,
      ...estimates.doubts.map((doubt) => `Of the simulation for the ${EXTRA_NAMES[lacking[0]]}: ${doubt}`),
    ],
  };
}

/** An overloaded system, or one with no traffic. */
function withoutDelay(system: System, bottleneck: Standing, request: Request): Figures {
  const { percentiles = [], waitPercentiles = [], distribution, overallOnly } = request;
  const stable = isStableLoad(bottleneck.load);
  const none = {
    meanJobs: stable ? 0 : null,
    meanResponseTime: null,
    ...(runsOnOneWorker(system.policy) && { meanWaitingTime: null }),
    ...(system.writes.length > 0 && { meanReadTime: null, meanWriteTime: null }),
    ...(percentiles.length > 0 && { percentiles: byPercentile(percentiles, () => null) }),
  };
  const { share } = traitsOf(system.policy);
  const loads = share && !overallOnly ? stationsOf(system) : undefined;
  return {
    ...{ stable, exact: true, method: share ? "each server's share of the traffic" : "maximum flow", bottleneck },
    ...{ emptyProbability: stable ? 1 : null, logEmptyProbability: stable ? 0 : null, ...none, doubts: [] },
    ...(waitPercentiles.length > 0 && { waitPercentiles: byPercentile(waitPercentiles, () => null) }),
    ...(distribution !== undefined && { distribution: null }),
    rows: overallOnly ? [] : system.rows.map(() => none),
    // Under a fixed split each server's load is known even when some are overloaded.
    servers: (overallOnly ? [] : groupsOf(system.pool)).map((_, k) => ({
      utilization: loads ? loads[k].traffic / loads[k].rate : stable ? 0 : null,
    })),
  };
}
