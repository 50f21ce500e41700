import { crossingFactor } from "../../optimizers/comparison/crossing.js";
import { checkDominance } from "../../optimizers/comparison/dominance.js";
import { findSwaps, rank, type Score } from "../../optimizers/comparison/ranking.js";
import { type Survey, surveyCandidates } from "../../optimizers/comparison/survey.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { familyOf } from "../../src/policies/index.js";
import { exactCost } from "../../src/systems/effort.js";
import { formatNumber, listNames } from "../../src/text.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import { locating } from "../source.js";
import { atTraffic, chooseLoads, type Entrant, enter, tuned } from "./entrants.js";
import { curveOf, type Delays, evaluatedDelays, lossFigures, simulatedDelays, subjectOf } from "./figures.js";
import type { ComparedPool, PairDominance, PoolComparison, RankingChange, ReferenceFigures } from "./result.js";

export type * from "./result.js";

/** The work for locating all crossings, and the evaluations that one takes. */
const CROSSINGS = { budget: 4e9, evaluations: 20, leastEach: 1e6 };

export async function comparePoolScenarios(
  given: readonly Candidate<PoolScenario>[],
  run: ScenarioRun,
): Promise<PoolComparison> {
  const entered = await Promise.all(given.map((candidate) => enter(candidate, run.seed)));
  const { loads, load } = chooseLoads(entered);
  const { capacity } = entered[0].model.servers;
  const tunes = given.some(({ scenario }) => scenario.compare?.tuneWeights);
  const entrants: Entrant[] = [];
  for (const entrant of entered) {
    const scaled = atTraffic(entrant, load * capacity, run.seed);
    entrants.push(tunes ? await tuned(scaled, run) : scaled);
  }

  const evaluated = [...new Set([...loads, load])].sort((a, b) => a - b);
  const factors = evaluated.map((each) => each / load);
  const surveys = await surveyCandidates(entrants.map(subjectOf), factors, run);
  const delays: Delays[] = [];
  for (const [c, entrant] of entrants.entries()) {
    const simulate = (): Promise<Delays> => locating(entrant.given, () => simulatedDelays(entrant, factors, run));
    delays.push(entrant.formula ? evaluatedDelays(entrant, surveys[c]) : await simulate());
  }

  const atLoads = (points: readonly ReferenceFigures[]): ReturnType<typeof curveOf> =>
    curveOf(loads.map((each) => points[evaluated.indexOf(each)]));
  const candidates = entrants.map((entrant, c): ComparedPool => {
    const { points, jobs, method, maxTraffic, maxLoadIsNominal } = delays[c];
    const { alpha, relativeAlpha, serverSets, spectralGap, worstLoss } = surveys[c];
    const curve = atLoads(points);
    return {
      ...{ name: entrant.name, policy: entrant.model.system.policy, capacity: entrant.model.servers.capacity },
      ...{ maxLoad: maxTraffic / capacity, ...(maxLoadIsNominal && { maxLoadIsNominal }) },
      ...{ exact: method !== "simulation" && !curve.halfWidth, method, ...curve },
      ...(jobs.length > 0 && { jobs: jobs.map((job) => ({ name: job.name, ...atLoads(job.points) })) }),
      atLoad: points[evaluated.indexOf(load)],
      worstLoss: worstLoss && lossFigures(entrant, worstLoss, load),
      ...{ alpha, relativeAlpha, serverSets, spectralGap },
      ...(entrant.tuning && { tuning: entrant.tuning }),
    };
  });

  const scores = delays.map(({ points }) =>
    points.map(
      (point): Score => ({ value: point.meanResponseTime, halfWidth: point.halfWidth?.meanResponseTime ?? 0 }),
    ),
  );
  const rankingAt = (each: number): string[][] =>
    rank(scores.map((curve) => curve[evaluated.indexOf(each)])).map((tier) => tier.map((c) => entrants[c].name));
  return {
    ...{ model: "pool", kind: "comparison", loads, load, candidates },
    exact: candidates.every(({ exact, atLoad, worstLoss }) => exact && !atLoad.halfWidth && !worstLoss?.halfWidth),
    ranking: loads.map(rankingAt),
    rankingAtLoad: rankingAt(load),
    changes: rankingChanges(entrants, scores, evaluated, load, run),
    dominance: dominanceOfPairs(entrants, surveys),
    notes: [
      ...trafficNotes(entered),
      ...[...entrants, ...delays].flatMap(({ notes }) => notes),
      ...(run.stoppedEarly ? [STOPPED] : []),
    ],
  };
}

const STOPPED = "The comparison was stopped early, so some figures are rough or missing.";

function rankingChanges(
  entrants: readonly Entrant[],
  scores: readonly Score[][],
  loads: readonly number[],
  load: number,
  run: ScenarioRun,
): RankingChange[] {
  let left = CROSSINGS.budget;
  return findSwaps(scores).map(({ below, above, before, after }) => {
    const isExact = [before, after].every((c) => scores[c].every(({ halfWidth }) => halfWidth === 0));
    const pair =
      isExact && left > 0 && !run.stoppedEarly
        ? [before, after].flatMap((c) => (entrants[c].formula ? entrants[c].model.system : []))
        : [];
    const cost = CROSSINGS.evaluations * sum(pair.map((system) => CROSSINGS.leastEach + exactCost(system)));
    const locates = pair.length === 2 && cost <= left;
    if (locates) left -= cost;
    return {
      between: [loads[below], loads[above]],
      load: locates ? load * crossingFactor(pair, loads[below] / load, loads[above] / load) : null,
      aheadBelow: entrants[before].name,
      aheadAbove: entrants[after].name,
    };
  });
}

/** The theorem is about the product form of balanced fairness and cancel-on-complete. */
function dominanceOfPairs(entrants: readonly Entrant[], surveys: readonly Survey[]): PairDominance[] {
  const covered = range(entrants.length).filter(
    (c) =>
      entrants[c].formula &&
      familyOf(entrants[c].model.system.policy) === "pooled" &&
      entrants[c].model.system.writes.length === 0 &&
      surveys[c].ratios.length > 0,
  );
  return covered.flatMap((a, i) =>
    covered.slice(i + 1).map((b) => {
      const [first, second] = [a, b].map((c) => ({ ratios: surveys[c].ratios, maxLoad: entrants[c].maxTraffic }));
      const { swapped, ...verdict } = checkDominance(first, second);
      return { better: entrants[swapped ? b : a].name, worse: entrants[swapped ? a : b].name, ...verdict };
    }),
  );
}

function trafficNotes([first, ...others]: readonly Entrant[]): string[] {
  const differs = (a: number, b: number): boolean => Math.abs(a / b - 1) > 1e-9;
  const { capacity } = first.model.servers;
  const resized = others.filter(({ model }) => differs(model.servers.capacity, capacity));
  const sizes = resized.map(({ name, model }) => `${name} has ${formatNumber(model.servers.capacity)}`);
  const ownTraffic = ({ given, model }: Entrant): number =>
    given.topology && given.load === undefined ? Number.NaN : model.load * model.servers.capacity;
  const rescaled = others
    .filter((other) => !resized.includes(other) && differs(ownTraffic(other), ownTraffic(first)))
    .map(({ name }) => name);
  return [
    ...(resized.length > 0
      ? [
          `Capacities differ: ${first.name} has ${formatNumber(capacity)}, and ${listNames(sizes)}. All get the same traffic, and every load here is that traffic over the capacity of ${first.name}.`,
        ]
      : []),
    ...(rescaled.length > 0
      ? [`The traffic given for ${listNames(rescaled)} was scaled to that of ${first.name}.`]
      : []),
  ];
}
