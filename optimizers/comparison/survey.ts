// The work of a comparison, as tasks for worker threads.
import type { TaskControl } from "../../src/control.js";
import { sum } from "../../src/numeric/arrays.js";
import { type AnyPool, isRandomPool } from "../../src/pools/pool.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import { scaleSystem } from "../../src/systems/system.js";
import { runTasks } from "../parallel.js";
import type { Run } from "../run-control.js";
import { type LightTraffic, lightTrafficOf } from "./light-traffic.js";
import { spectralGap } from "./spectral-gap.js";
import { type Case, findWorstLoss, type WorstLoss } from "./worst-loss.js";

/** One candidate, at the reference load. */
export interface Subject {
  /** Its layers and profiles that may be the worst at some load. The first is the worst at the reference load. */
  readonly cases: readonly Case[];
  /** For every load, and in addition for the reference load. */
  readonly options: Request;
  readonly atReference: Request;
  /** The highest q of α_q that was asked for. */
  readonly order?: number;
}

export interface Structure extends LightTraffic {
  /** Null past the range of a double. */
  readonly serverSets: number | null;
  readonly spectralGap: number | null;
  readonly worstLoss: WorstLoss | null;
}

/** The figures of the worst case at one load, and that case's position. */
export interface Point {
  readonly figures: Figures;
  readonly at: number;
}

export interface Survey extends Structure {
  /** One for each factor on the traffic. */
  readonly points: readonly Point[];
}

type Piece = { readonly subject: Subject; readonly options: Request; readonly factor?: number };

/** Work is in inner-loop steps, about 1e9 a second. The first two are for all of a candidate's loads together. */
const WORK = { exact: 4e10, sampling: 2e10, leastEach: 5e8 };
const PRECISION = 0.005;
/** Pools this small take less time than starting a thread. */
const FEW_SERVERS = 12;

/** Each candidate's structure, and its figures with the traffic multiplied by each factor. The reference has factor 1. */
export async function surveyCandidates(
  subjects: readonly Subject[],
  factors: readonly number[],
  run: Run,
): Promise<Survey[]> {
  const each = (total: number): number => Math.max(WORK.leastEach, total / Math.max(4, factors.length));
  const effort = {
    seed: run.seed,
    precision: PRECISION,
    exactBudget: each(WORK.exact),
    samplingBudget: each(WORK.sampling),
  };
  const pieces = subjects.flatMap((subject): Piece[] => {
    const options = { ...effort, ...subject.options };
    return [{ subject, options }, ...factors.map((factor) => ({ subject, options, factor }))];
  });
  const quick = subjects.every(
    ({
      cases: [
        {
          system: { pool },
        },
      ],
      options,
    }) =>
      options.method !== "sampled" &&
      !options.simulation &&
      (isRandomPool(pool) ? pool.groups.length === 1 : pool.rates.length <= FEW_SERVERS),
  );
  const done = await runTasks({ stage: "Comparing", name: "surveyPiece", work: surveyPiece, quick }, pieces, run);
  return subjects.map((subject) => {
    const [structure, ...points] = done.filter((_, p) => pieces[p].subject === subject);
    return { ...(structure as Structure), points: points as Point[] };
  });
}

export function surveyPiece({ subject, options, factor }: Piece, control: TaskControl): Structure | Point {
  const { cases, order } = subject;
  const [{ system, losses }] = cases;
  // After a stop, every point still gets a figure: a rough estimate, where an exact one would be slow.
  const hurried = control.stopped();
  const settings = { ...options, control, ...(hurried && { exactBudget: 1e7 }) };
  if (factor === 1) return { figures: measure(system, { ...settings, ...subject.atReference }), at: 0 };
  if (factor !== undefined) return worstPoint(cases, factor, settings);
  return {
    ...lightTrafficOf(system.pool, hurried ? undefined : order),
    serverSets: countServerSets(system.pool),
    spectralGap: hurried ? null : spectralGap(system.pool),
    worstLoss: losses.length > 0 && !hurried ? findWorstLoss(cases, settings) : null,
  };
}

function worstPoint(cases: readonly Case[], factor: number, request: Request): Point {
  const points: Point[] = [];
  for (const [at, { system }] of cases.entries()) {
    const figures = measure(scaleSystem(system, factor), request);
    if (!figures.stable) return { figures, at };
    points.push({ figures, at });
  }
  return points.reduce((a, b) => ((b.figures.meanResponseTime ?? 0) > (a.figures.meanResponseTime ?? 0) ? b : a));
}

/** The distinct sets of servers that carry traffic. */
function countServerSets(pool: AnyPool): number | null {
  if (!isRandomPool(pool)) {
    const used = pool.classes.filter(({ traffic }) => traffic > 0);
    return new Set(used.map(({ servers }) => servers.toSorted((a, b) => a - b).join())).size;
  }
  const degrees = pool.types.filter(({ traffic }) => traffic > 0).map(({ degree }) => degree);
  // A draw from the whole pool can give every set that a draw of as many servers by groups can.
  const distinct = degrees.filter((degree) => typeof degree === "number" || !degrees.includes(sum(degree)));
  const servers = sum(pool.groups.map(({ count }) => count));
  const counts = [...new Map(distinct.map((degree) => [JSON.stringify(degree), degree])).values()].map((degree) =>
    typeof degree === "number"
      ? binomial(servers, degree)
      : pool.groups.reduce((ways, { count }, g) => ways * binomial(count, degree[g]), 1),
  );
  return Number.isFinite(sum(counts)) ? sum(counts) : null;
}

/** Exact while its steps stay below 2^53. */
function binomial(count: number, chosen: number): number {
  let ways = 1;
  for (let j = 0; j < Math.min(chosen, count - chosen); j++) ways = (ways * (count - j)) / (j + 1);
  return ways;
}
