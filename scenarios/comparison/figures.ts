// From a candidate to what is asked of the evaluators, and from their answers to its named figures.
import type { Subject, Survey } from "../../optimizers/comparison/survey.js";
import type { WorstLoss } from "../../optimizers/comparison/worst-loss.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { largest, sum } from "../../src/numeric/arrays.js";
import type { PoolMetrics } from "../../src/pools/evaluation/metrics.js";
import { isRandomPool } from "../../src/pools/pool.js";
import { pairCount } from "../../src/pools/structure/incidence.js";
import { isStableLoad } from "../../src/stability.js";
import type { ScenarioRun } from "../outcome.js";
import { DEFAULT_PERCENTILES, forWork } from "../pool/evaluate.js";
import { listLosses } from "../pool/failures.js";
import { serverUnits } from "../pool/rows.js";
import type { Entrant } from "./entrants.js";
import type { ComparedPool, Curve, LossFigures, ReferenceFigures } from "./result.js";

const MOST_JOB_CURVES = 6;
/** The most losses times class-server pairs: some seconds of maximum flows. */
const MOST_FLOW_WORK = 5e6;

/** A candidate's figures at each of the evaluated loads. */
export interface Delays extends Pick<ComparedPool, "method" | "maxLoadIsNominal"> {
  readonly points: readonly ReferenceFigures[];
  readonly jobs: readonly { readonly name: string; readonly points: readonly ReferenceFigures[] }[];
  readonly maxTraffic: number;
  readonly notes: readonly string[];
}

function percentilesOf({ scenario, model }: Entrant): number[] {
  return model.policy === "cancel-on-complete"
    ? [...new Set(scenario.include?.percentiles ?? DEFAULT_PERCENTILES)]
    : [];
}

/** A listed topology's rows are its server sets, which are no jobs to follow one by one. */
function followedJobs({ scenario, model }: Entrant): Entrant["model"]["jobs"] {
  const named = !scenario.topology || scenario.topology.shape === "random";
  return named && model.jobs.length > 1 && model.jobs.length <= MOST_JOB_CURVES ? model.jobs : [];
}

export function subjectOf(entrant: Entrant): Subject {
  const { scenario, model } = entrant;
  const { include = {}, method } = scenario;
  const rows = followedJobs(entrant).map(({ parts }) => parts);
  return {
    pool: model.pool,
    policy: entrant.formula,
    options: { method, ...(rows.length > 0 ? { rows } : { overallOnly: true }) },
    atReference: {
      percentiles: percentilesOf(entrant),
      percentileEffort: include.percentiles ? "full" : "modest",
      distribution: include.distribution,
    },
    losses: lossesOf(entrant),
    order: include.alpha,
  };
}

function lossesOf({ scenario, model }: Entrant): number[] {
  const listed = unlessTooLarge(() => listLosses({ ...scenario, include: { failures: "server" } }, model));
  const losses = [...new Set(listed.map(({ lost }) => lost[0]))];
  const affordable = isRandomPool(model.pool) || losses.length * pairCount(model.pool) <= MOST_FLOW_WORK;
  return losses.length === 1 || affordable ? losses : [];
}

function meanWorkOf({ model }: Entrant): number {
  return (model.load * model.servers.capacity) / sum(model.jobs.map(({ rate }) => rate));
}

export function evaluatedDelays(entrant: Entrant, { points }: Survey): Delays {
  const named = (figures: PoolMetrics["classes"][number], work: number): ReferenceFigures => {
    const pick = (given: typeof figures.halfWidth = {}): ReferenceFigures["halfWidth"] => {
      const { meanResponseTime, percentiles } = forWork(given, work, percentilesOf(entrant));
      return { ...(meanResponseTime !== undefined && { meanResponseTime }), ...(percentiles && { percentiles }) };
    };
    return {
      meanResponseTime: null,
      ...pick(figures),
      ...(figures.halfWidth && { halfWidth: pick(figures.halfWidth) }),
    };
  };
  const methods = points.flatMap(({ stable, method }) => (stable ? method.split("; ") : []));
  return {
    points: points.map((point) => ({
      ...named(point, meanWorkOf(entrant)),
      ...(point.distribution !== undefined && { distribution: point.distribution }),
    })),
    jobs: followedJobs(entrant).map(({ name, work }, j) => ({
      name,
      points: points.map(({ classes }) => named(classes[j], work)),
    })),
    method: [...new Set(methods)].join("; ") || "maximum flow",
    maxTraffic: entrant.maxTraffic,
    notes: [],
  };
}

export async function simulatedDelays(entrant: Entrant, factors: readonly number[], run: ScenarioRun): Promise<Delays> {
  const { name, scenario, model } = entrant;
  const { simulatedDelay } = await import("../simulation/curve.js");
  const simulated = await simulatedDelay(
    scenario,
    factors.map((factor) => factor * model.load),
    run,
  );
  const warnings = new Set(simulated.flatMap((point) => point.warnings));
  return {
    points: simulated.map(({ meanResponseTime, halfWidth }) => ({ meanResponseTime, ...(halfWidth && { halfWidth }) })),
    jobs: [],
    method: "simulation",
    ...(model.policy === "random"
      ? { maxTraffic: await randomRoutingLimit(entrant, run) }
      : { maxTraffic: entrant.maxTraffic, maxLoadIsNominal: true }),
    notes: [...warnings].slice(0, 2).map((warning) => `${name}, at some loads: ${warning}`),
  };
}

/** Random routing fills its busiest server first, whatever the others could take. */
async function randomRoutingLimit({ scenario, model }: Entrant, run: ScenarioRun): Promise<number> {
  const { poolTrial } = await import("../simulation/pool.js");
  const { offeredLoads } = await import("../../src/simulation/pool-stability.js");
  const { plan } = poolTrial({ ...scenario, include: undefined }, run.seed).experiment;
  return (model.load * model.servers.capacity) / largest(offeredLoads(plan, true));
}

/** The mean response times at some of the points, with their half-widths if any is an estimate. */
export function curveOf(points: readonly ReferenceFigures[]): {
  meanResponseTime: Curve;
  halfWidth?: { meanResponseTime: Curve };
} {
  const widths = points.map(({ meanResponseTime, halfWidth }) =>
    meanResponseTime === null ? null : (halfWidth?.meanResponseTime ?? 0),
  );
  return {
    meanResponseTime: points.map(({ meanResponseTime }) => meanResponseTime),
    ...(widths.some(Boolean) && { halfWidth: { meanResponseTime: widths } }),
  };
}

export function lossFigures(
  { model }: Entrant,
  { lost, bottleneckLoad, metrics, proven }: WorstLoss,
  load: number,
): LossFigures {
  const arrivals = sum(model.jobs.map(({ rate }) => rate));
  const width = metrics?.halfWidth?.meanJobs;
  return {
    lost: serverUnits(model).find(({ index }) => index === lost)?.name ?? "",
    stable: bottleneckLoad !== null && isStableLoad(bottleneckLoad),
    maxLoad: bottleneckLoad === null ? 0 : load / bottleneckLoad,
    meanResponseTime: metrics?.meanJobs ? metrics.meanJobs / arrivals : null,
    ...(width && { halfWidth: { meanResponseTime: width / arrivals } }),
    proven,
  };
}
