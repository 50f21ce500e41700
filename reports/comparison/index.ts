import type { ComparedPool, PoolComparison } from "../../scenarios/comparison/result.js";
import { groupBy, largest, smallest } from "../../src/numeric/arrays.js";
import { formatNumber, listNames } from "../../src/text.js";
import type { ReportParts } from "../blocks.js";
import type { Units } from "../figures.js";
import { type Inline, md, toMarkdown } from "../markdown.js";
import { policyAssumptions } from "../pool/parts.js";
import { relativeTo } from "../search.js";
import { caseKinds, caseSections } from "../simulation/cases.js";
import { percentileLevels, WRITES_ASSUMPTION } from "../simulation/parts.js";
import { targetsAnswer, targetsSection } from "../simulation/target.js";
import { changeText, delaySection, distributionSection, rankingSection } from "./delay.js";
import { dominanceSection, structureSection } from "./structure.js";
import { headroomSection, inRankOrder, summarySection } from "./summary.js";

export function comparisonReport(result: PoolComparison, units: Units): ReportParts {
  const { candidates } = result;
  const assumptions = candidates
    .flatMap(({ policy, service }) => policyAssumptions(policy, { service: service?.kind, jobs: [] }))
    .map((line) => [toMarkdown(line), line] as const);
  const hasWrites = candidates.some(({ atLoad }) => atLoad.meanWriteTime !== undefined);
  const kinds = caseKinds(candidates);
  return {
    title: "Comparison of pools",
    answer: [
      bestAtLoad(result, units),
      targetsAnswer(candidates, units),
      acrossLoads(result),
      !candidates.some(({ target }) => target) && reach(result),
    ],
    certainty: certainty(result),
    body: [
      summarySection(result, units),
      targetsSection(candidates, units),
      headroomSection(result, units),
      caseSections(inRankOrder(result), units),
      delaySection(result, units),
      rankingSection(result),
      distributionSection(result),
      structureSection(result),
      dominanceSection(result),
    ],
    assumptions: [
      "At each load, every candidate gets the same total traffic.",
      kinds &&
        `A load is that of the heaviest ${kinds}, and the others grow with it. A candidate's figure is that of its worst.`,
      ...new Map(assumptions).values(),
      hasWrites && WRITES_ASSUMPTION,
    ],
  };
}

function bestAtLoad({ candidates, rankingAtLoad, load }: PoolComparison, units: Units): Inline {
  const [best, next] = rankingAtLoad;
  if (!best) return md`**No candidate is stable** at load ${load}.`;
  const at = (name: string): ComparedPool["atLoad"] | undefined => candidates.find((row) => row.name === name)?.atLoad;
  const timeOf = (names: readonly string[]): number => smallest(names.map((name) => at(name)?.meanResponseTime ?? 0));
  const time = units.time(timeOf(best), at(best[0])?.halfWidth?.meanResponseTime);
  const { percentiles, halfWidth } = at(best[0]) ?? {};
  const level = percentileLevels([{ percentiles }]).findLast((p) => percentiles?.[p] !== null);
  const tail =
    best.length === 1 &&
    level &&
    md` Its p${level} is ${units.time(percentiles?.[level], halfWidth?.percentiles?.[level])}.`;
  const worst = caseKinds(candidates) && ` (in ${best.length > 1 ? "their" : "its"} worst ${caseKinds(candidates)})`;
  if (candidates.length === 1)
    return md`At load ${load}, the mean response time of ${best[0]}${worst} is **${time}**.${tail}`;
  const lead = best.length > 1 ? md`**${listNames(best)} tie** for` : md`**${best[0]}** has`;
  const margin = next
    ? `, ${relativeTo(timeOf(best), timeOf(next))} ${listNames(next, 3)}`
    : best.length < candidates.length && "; no other is stable";
  return md`At load ${load}, ${lead} the least mean response time${worst}: ${time}${margin}.${tail}`;
}

function acrossLoads({ candidates, ranking, changes, loads }: PoolComparison): Inline {
  if (candidates.length === 1 || loads.length === 1) return false;
  const span = `from load ${formatNumber(smallest(loads))} to ${formatNumber(largest(loads))}`;
  const leaders = ranking.flatMap((tiers) => tiers.slice(0, 1));
  const always = candidates.map(({ name }) => name).filter((name) => leaders.every((tier) => tier.includes(name)));
  if (leaders.length === 0) return false;
  if (always.length === 0) {
    const atTop = changes.filter(({ aheadBelow, aheadAbove }) =>
      [aheadBelow, aheadAbove].every((name) => leaders.flat().includes(name)),
    );
    if (atTop.length === 0) return md`No candidate clearly overtakes the best ${span}.`;
    return md`**The best choice depends on the load**: ${listNames(atTop.map(changeText), 3)}.`;
  }
  const ties = leaders.some((tier) => tier.length > 1) && ", or tied for best,";
  return md`${listNames(always)} ${always.length > 1 ? "are" : "is"} best${ties} at every load compared, ${span}${leaders.length < loads.length && ", at which any is stable"}.`;
}

function reach({ candidates }: PoolComparison): Inline {
  const byLimit = [...groupBy(candidates, ({ maxLoad }) => formatNumber(maxLoad))].sort(
    (a, b) => b[1][0].maxLoad - a[1][0].maxLoad,
  );
  if (candidates.some(({ maxLoadIsNominal }) => maxLoadIsNominal)) return false;
  if (byLimit.length === 1) return md`${candidates.length > 1 ? "Each" : "It"} is stable below load ${byLimit[0][0]}.`;
  const [most, least] = [byLimit[0], byLimit[byLimit.length - 1]].map(
    ([limit, rows]) =>
      `${limit} for ${listNames(
        rows.map(({ name }) => name),
        3,
      )}`,
  );
  return md`The greatest stable load ranges from ${least} to ${most}.`;
}

function certainty({ candidates, notes, load, exact }: PoolComparison): Inline[] {
  const tunedNames = candidates.flatMap(({ name, tuning }) =>
    tuning ? [`${name} (${tuning.status.replace("-", " ")})`] : [],
  );
  const byMethod = groupBy(candidates, (row) => `${row.exact}${row.method}`);
  return [
    ...[...byMethod.values()].map(
      (rows) =>
        md`**${rows[0].exact ? "Exact means" : "Estimated"}** for ${listNames(rows.map(({ name }) => name))}. Method: ${rows[0].method}.`,
    ),
    !exact &&
      "A figure with ± is an estimate with its 95% interval. Candidates whose intervals overlap are ranked as ties.",
    candidates.some(({ maxLoadIsNominal }) => maxLoadIsNominal) &&
      "A nominal greatest load follows from capacity alone. A simulated candidate's true limit may differ.",
    tunedNames.length > 0 &&
      md`Weights were first tuned at load ${load}, and then kept at every load, for ${listNames(tunedNames)}.`,
    ...notes,
  ];
}
