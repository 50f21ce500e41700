import { crossingFactor } from "../../optimizers/comparison/crossing.js";
import { checkDominance } from "../../optimizers/comparison/dominance.js";
import { findSwaps, rank, type Score } from "../../optimizers/comparison/ranking.js";
import { type Survey, surveyCandidates } from "../../optimizers/comparison/survey.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { exactCost } from "../../src/systems/effort.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import { locating } from "../source.js";
import { type Contender, contenderOf, subjectOf } from "./contender.js";
import { atDemand, chooseLoads, enter, maxDemand, tuned } from "./entrants.js";
import { comparedPool, describesAlpha } from "./figures.js";
import { trafficNotes, unusedKeyNotes } from "./notes.js";
import type { PairDominance, PoolComparison, RankingChange } from "./result.js";

export type * from "./result.js";

/** The work for locating all crossings, and the evaluations that one takes. */
const CROSSINGS = { budget: 4e9, evaluations: 20, leastEach: 1e6 };

export async function comparePoolScenarios(
  given: readonly Candidate<PoolScenario>[],
  run: ScenarioRun,
): Promise<PoolComparison> {
  const entered = await Promise.all(given.map((candidate) => enter(candidate, run.seed)));
  const { loads, load } = chooseLoads(entered);
  const evaluated = [...new Set([...loads, load])].sort((a, b) => a - b);
  const demand = (load * entered[0].demand) / entered[0].load;
  const tunes = given.some(({ scenario }) => scenario.compare?.tuneWeights);
  const contenders: Contender[] = [];
  for (const entrant of entered) {
    const scaled = atDemand(entrant, demand);
    const ready = tunes ? await tuned(scaled, run) : scaled;
    contenders.push(await locating(entrant.given, () => contenderOf(ready, evaluated.length, 1 / given.length, run)));
  }

  const factors = evaluated.map((each) => each / load);
  const surveys = await surveyCandidates(contenders.map(subjectOf), factors, run);
  const compared = await Promise.all(
    contenders.map((one, c) => locating(one.given, () => comparedPool(one, surveys[c], { loads, load, evaluated }))),
  );
  const candidates = compared.map(({ pool }) => pool);
  const scores = surveys.map(({ points }) =>
    points.map(
      ({ figures }): Score => ({
        value: figures.meanResponseTime,
        halfWidth: figures.halfWidth?.meanResponseTime ?? 0,
      }),
    ),
  );
  const rankingAt = (each: number): string[][] =>
    rank(scores.map((curve) => curve[evaluated.indexOf(each)])).map((tier) => tier.map((c) => contenders[c].name));
  return {
    ...{ model: "pool", kind: "comparison", loads, load, candidates },
    exact: candidates.every(
      ({ exact, atLoad, worstLoss, target, profiles = [], layers = [] }) =>
        exact && target?.exact !== false && ![atLoad, worstLoss, ...profiles, ...layers].some((one) => one?.halfWidth),
    ),
    ranking: loads.map(rankingAt),
    rankingAtLoad: rankingAt(load),
    changes: rankingChanges(contenders, scores, evaluated, load, run),
    dominance: dominanceOfPairs(contenders, surveys),
    notes: [
      ...trafficNotes(entered, contenders, load),
      ...unusedKeyNotes(contenders),
      ...compared.flatMap(({ notes }) => notes),
      ...(run.stoppedEarly ? [STOPPED] : []),
    ],
  };
}

const STOPPED = "The comparison was stopped early, so some figures are rough or missing.";

function rankingChanges(
  entrants: readonly Contender[],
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
        ? [before, after].flatMap((c) => (entrants[c].formula ? [entrants[c].followed.map((one) => one.system)] : []))
        : [];
    const cost = CROSSINGS.evaluations * sum(pair.flat().map((system) => CROSSINGS.leastEach + exactCost(system)));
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
function dominanceOfPairs(entrants: readonly Contender[], surveys: readonly Survey[]): PairDominance[] {
  const covered = range(entrants.length).filter((c) => describesAlpha(entrants[c]) && surveys[c].ratios.length > 0);
  return covered.flatMap((a, i) =>
    covered.slice(i + 1).map((b) => {
      const [first, second] = [a, b].map((c) => ({ ratios: surveys[c].ratios, maxLoad: maxDemand(entrants[c]) }));
      const { swapped, ...verdict } = checkDominance(first, second);
      return { better: entrants[swapped ? b : a].name, worse: entrants[swapped ? a : b].name, ...verdict };
    }),
  );
}
