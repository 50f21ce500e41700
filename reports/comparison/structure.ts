// The sections of a comparison that do not depend on the load.
import type { ComparedPool, PairDominance, PoolComparison } from "../../scenarios/comparison/result.js";
import { largest } from "../../src/numeric/arrays.js";
import { traitsOf } from "../../src/policies/index.js";
import { formatCount } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure } from "../figures.js";
import { inRankOrder } from "./summary.js";

const SHOWN_ORDERS = [2, 3, 4, 10];
const MOST_PAIRS = 21;

const NOT_APPLICABLE = "n/a";

/** Under a fixed split no request avoids a queue, so a burst cannot spread. */
function spreadsBursts({ policy }: ComparedPool): boolean {
  return !traitsOf(policy).share;
}

export function structureSection(result: PoolComparison): Block {
  const rows = inRankOrder(result);
  const described = rows.filter(({ alphaApplies }) => alphaApplies !== false);
  const highest = largest(described.map(({ relativeAlpha }) => relativeAlpha.length - 1));
  const orders = [...SHOWN_ORDERS.filter((q) => q < highest), ...(highest > 0 ? [highest] : [])];
  const hasGaps = rows.some(spreadsBursts);
  const cells = rows.map((row) => {
    const { name, serverSets, spectralGap, relativeAlpha } = row;
    return [
      name,
      serverSets === null ? "over 1e308" : serverSets < 1e9 ? formatCount(serverSets) : figure(serverSets),
      ...(hasGaps ? [spreadsBursts(row) ? figure(spectralGap) : NOT_APPLICABLE] : []),
      ...orders.map((q) => (described.includes(row) ? figure(relativeAlpha[q]) : NOT_APPLICABLE)),
    ];
  });
  const columns = ["Server sets", ...(hasGaps ? ["Spectral gap"] : []), ...orders.map((q) => `α(${q}) / uniform`)];
  const marks = (mark: string): boolean => cells.some((row) => row.slice(1).includes(mark));
  return section(
    "Structure",
    table(["Candidate", ...columns], cells, { most: rows.length }),
    paragraph(
      "Fewer server sets mean fewer groups of servers whose joint failure loses data.",
      hasGaps &&
        "The spectral gap says how well a burst can spread: 0 for a pool in separate parts, and about 1 when every server shares traffic with every other.",
      orders.length > 0 &&
        "At low load, α(q) / uniform is the chance of q jobs against that when every job draws as many servers uniformly at random; lower is better.",
      marks("–") && "A dash marks a figure past the limit on work.",
      marks(NOT_APPLICABLE) &&
        `The mark ${NOT_APPLICABLE} stands for a figure that says nothing of that candidate's delay.`,
    ),
  );
}

function verdictOf({ holds, equal, failsAt }: PairDominance): string {
  if (equal) return "no difference seen";
  if (holds) return "holds";
  return failsAt === null ? "fails at some higher q, as the first carries less load" : `fails at q = ${failsAt}`;
}

export function dominanceSection({ dominance }: PoolComparison): Block {
  const rows = dominance.map((pair) => [pair.better, pair.worse, verdictOf(pair), `q = ${pair.checkedUpTo}`]);
  return section(
    "Better at every load?",
    rows.length > 0 &&
      paragraph(
        "If α(q) / α(q − 1), in units of each pool's mean server rate, is never above another candidate's, then at every load and for every count the first is no more likely to hold that many jobs or more (Cardinaels, Borst and van Leeuwaarden, Theorem 2).",
        "The theorem needs every q and only some can be checked, so a pass is evidence and not proof. A failure decides nothing.",
      ),
    table(["First", "Second", "Condition", "Checked up to"], rows, { most: MOST_PAIRS }),
  );
}
