// From a candidate to what is asked of the evaluators, and from their answers to its named figures.
import type { Subject, Survey } from "../../optimizers/comparison/survey.js";
import type { WorstLoss } from "../../optimizers/comparison/worst-loss.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { traitsOf, usualPercentiles } from "../../src/policies/index.js";
import { isRandomPool } from "../../src/pools/pool.js";
import { isStableLoad } from "../../src/stability.js";
import type { RowFigures } from "../../src/systems/figures.js";
import { sizeOf } from "../../src/systems/system.js";
import type { ScenarioRun } from "../outcome.js";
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
  const usual = usualPercentiles(model.system.policy);
  return usual ? [...new Set(scenario.include?.percentiles ?? usual)] : [];
}

/** A listed topology's rows are its server sets, which are no jobs to follow one by one. */
function followedJobs({ scenario, model }: Entrant): Entrant["model"]["jobs"] {
  const named = !scenario.topology || scenario.topology.shape === "random";
  return named && model.jobs.length > 1 && model.jobs.length <= MOST_JOB_CURVES ? model.jobs : [];
}

export function subjectOf(entrant: Entrant): Subject {
  const { scenario, model } = entrant;
  const { include = {}, method } = scenario;
  return {
    system: model.system,
    simulated: !entrant.formula,
    options: { method, overallOnly: followedJobs(entrant).length === 0 },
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
  const listed = unlessTooLarge(() => listLosses(scenario, model, "server", []));
  const losses = [...new Set(listed.map(({ lost }) => lost[0]))];
  const affordable = isRandomPool(model.system.pool) || losses.length * sizeOf(model.system) <= MOST_FLOW_WORK;
  return losses.length === 1 || affordable ? losses : [];
}

export function evaluatedDelays(entrant: Entrant, { points }: Survey): Delays {
  const pick = ({ meanResponseTime, percentiles }: Partial<RowFigures>): ReferenceFigures["halfWidth"] => ({
    ...(meanResponseTime !== undefined && { meanResponseTime }),
    ...(percentiles && { percentiles }),
  });
  const named = (figures: RowFigures): ReferenceFigures => ({
    meanResponseTime: null,
    ...pick(figures),
    ...(figures.halfWidth && { halfWidth: pick(figures.halfWidth) }),
  });
  const methods = points.flatMap(({ stable, method }) => (stable ? method.split("; ") : []));
  return {
    points: points.map((point) => ({
      ...named(point),
      ...(point.distribution !== undefined && { distribution: point.distribution }),
    })),
    jobs: followedJobs(entrant).map(({ name }, j) => ({
      name,
      points: points.map(({ rows }) => named(rows[j])),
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
    maxTraffic: entrant.maxTraffic,
    ...(!traitsOf(model.system.policy).share && { maxLoadIsNominal: true }),
    notes: [...warnings].slice(0, 2).map((warning) => `${name}, at some loads: ${warning}`),
  };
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
  { lost, bottleneckLoad, figures, proven }: WorstLoss,
  load: number,
): LossFigures {
  const width = figures?.halfWidth?.meanResponseTime;
  return {
    lost: serverUnits(model).find(({ index }) => index === lost)?.name ?? "",
    stable: bottleneckLoad !== null && isStableLoad(bottleneckLoad),
    maxLoad: bottleneckLoad === null ? 0 : load / bottleneckLoad,
    meanResponseTime: figures?.meanResponseTime ?? null,
    ...(width && { halfWidth: { meanResponseTime: width } }),
    proven,
  };
}
