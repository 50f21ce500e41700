// From the evaluators' answers on a candidate to its named figures.
import type { Survey } from "../../optimizers/comparison/survey.js";
import type { WorstLoss } from "../../optimizers/comparison/worst-loss.js";
import { familyOf, traitsOf } from "../../src/policies/index.js";
import { compileLaw } from "../../src/simulation/service-law.js";
import { isStableLoad } from "../../src/stability.js";
import type { Figures, RowFigures } from "../../src/systems/figures.js";
import { formatNumber, listNames } from "../../src/text.js";
import { joinModels } from "../pool/layered.js";
import { joinProfiles } from "../pool/layers.js";
import { serverUnits } from "../pool/rows.js";
import { judgeTarget } from "../pool/target.js";
import { describeService } from "../simulation/conduct.js";
import { type Contender, followedJobs } from "./contender.js";
import type { ComparedPool, Curve, LossFigures, ReferenceFigures } from "./result.js";

/** The loads to report, the reference load, and all that were evaluated, in the order of a survey's points. */
interface Loads {
  readonly loads: readonly number[];
  readonly load: number;
  readonly evaluated: readonly number[];
}

const MOST_DOUBTS = 2;

export function comparedPool(
  contender: Contender,
  survey: Survey,
  { loads, load, evaluated }: Loads,
): { pool: ComparedPool; notes: string[] } {
  const { name, scenario, sample, formula, followed, limits, request, share } = contender;
  const { policy, service } = sample.system;
  const { alpha, relativeAlpha, serverSets, spectralGap, worstLoss } = survey;
  const points = survey.points.map(({ figures, at }) => followed[at].restore(figures));
  const [compared, reference] = [loads.map((each) => points[evaluated.indexOf(each)]), points[evaluated.indexOf(load)]];
  const curve = curveOf(compared);
  const jobs = followedJobs(contender).map((job, j) => ({
    name: job.name,
    ...curveOf(compared.map(({ rows }) => rows[j])),
  }));
  const known = { profile: followed[0].position, figures: reference };
  const verdict = limits && judgeTarget(scenario, joinModels(contender.layers), limits, request, known, false, share);
  const methods = points.flatMap(({ stable, method }) => (stable ? method.split("; ") : []));
  const law = compileLaw(service);
  const pool: ComparedPool = {
    ...{ name, policy, ...(law.kind !== "exponential" && { service: describeService(service, law) }) },
    ...{ capacity: sample.servers.capacity, maxLoad: load / contender.bottleneckLoad },
    ...(!formula && !traitsOf(policy).share && { maxLoadIsNominal: true }),
    exact: formula && !curve.halfWidth,
    method: formula ? [...new Set(methods)].join("; ") || reference.method : "simulation",
    ...curve,
    ...(jobs.length > 0 && { jobs }),
    atLoad: referenceFigures(reference),
    ...caseRows(contender, reference),
    ...(verdict && { target: verdict.target }),
    worstLoss: worstLoss && lossFigures(contender, worstLoss, load),
    ...{ alpha, relativeAlpha, alphaApplies: describesAlpha(contender), serverSets, spectralGap },
    ...(contender.tuning && { tuning: contender.tuning }),
  };
  const doubts = evaluated.flatMap((at, i) => (points[i].doubts.length > 0 ? [{ at, ...points[i] }] : []));
  const shown = doubts.toSorted((a, b) => Number(b.at === load) - Number(a.at === load)).slice(0, MOST_DOUBTS);
  const others = doubts.filter((one) => !shown.includes(one)).map(({ at }) => formatNumber(at));
  const notes = [
    ...contender.notes,
    ...shown.map((one) => `${name}, at load ${formatNumber(one.at)}: ${one.doubts.join(" ")}`),
    ...(others.length > 0 ? [`${name} is in doubt at load ${listNames(others)} too.`] : []),
    ...(verdict?.notes ?? []).map((note) => `${name}: ${note}`),
  ];
  return { pool, notes };
}

/** α gives the law of the job count under the pooled policies' product form, for one set of reads. */
export function describesAlpha({ formula, hasWrites, sample, layers }: Contender): boolean {
  return formula && !hasWrites && familyOf(sample.system.policy) === "pooled" && joinModels(layers).count === 1;
}

function referenceFigures(figures: Figures): ReferenceFigures {
  const pick = (from: Partial<RowFigures>): NonNullable<ReferenceFigures["halfWidth"]> => {
    const keys = ["meanResponseTime", "meanReadTime", "meanWriteTime", "percentiles"] as const;
    return Object.fromEntries(keys.flatMap((key) => (from[key] === undefined ? [] : [[key, from[key]]])));
  };
  return {
    meanResponseTime: null,
    ...pick(figures),
    ...(figures.halfWidth && { halfWidth: pick(figures.halfWidth) }),
    ...(figures.distribution !== undefined && { distribution: figures.distribution }),
  };
}

/** The mean response times at some points, with their half-widths if any is an estimate. */
function curveOf(points: readonly RowFigures[]): { meanResponseTime: Curve; halfWidth?: { meanResponseTime: Curve } } {
  const widths = points.map(({ meanResponseTime, halfWidth }) =>
    meanResponseTime === null ? null : (halfWidth?.meanResponseTime ?? 0),
  );
  return {
    meanResponseTime: points.map(({ meanResponseTime }) => meanResponseTime),
    ...(widths.some(Boolean) && { halfWidth: { meanResponseTime: widths } }),
  };
}

/** Each profile in its worst layer, and each layer under its worst profile. */
function caseRows(
  { scenario, layers, surveys, followed: [{ model }] }: Contender,
  reference: Figures,
): Pick<ComparedPool, "profiles" | "worstProfile" | "layers" | "worstLayer"> {
  const lists = surveys.map((survey, l) =>
    layers[l].name === model.layer ? survey.rowsWith(model, reference) : survey.rows,
  );
  const rows = lists.map((list, l) => {
    const { value, stable, load, bottleneck, meanResponseTime, halfWidth } = list[surveys[l].worst];
    return {
      ...{ name: layers[l].name ?? "", value, stable, load, bottleneckLoad: bottleneck.load, meanResponseTime },
      ...(halfWidth?.meanResponseTime && { halfWidth: { meanResponseTime: halfWidth.meanResponseTime } }),
    };
  });
  return {
    ...(scenario.profiles && { profiles: joinProfiles(lists), worstProfile: model.profile }),
    ...(model.layer !== undefined && { layers: rows, worstLayer: model.layer }),
  };
}

function lossFigures(
  { followed, allLosses }: Contender,
  { at, lost, bottleneckLoad, figures, proven }: WorstLoss,
  load: number,
): LossFigures {
  const { model, serverAt } = followed[at];
  const width = figures?.halfWidth?.meanResponseTime;
  return {
    lost: serverUnits(model).find(({ index }) => serverAt(index) === lost)?.name ?? "",
    stable: bottleneckLoad !== null && isStableLoad(bottleneckLoad) && figures?.stable !== false,
    maxLoad: bottleneckLoad === null ? 0 : load / bottleneckLoad,
    meanResponseTime: figures?.meanResponseTime ?? null,
    ...(width && { halfWidth: { meanResponseTime: width } }),
    proven: proven && allLosses,
  };
}
