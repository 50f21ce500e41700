// The sections of a comparison that do not depend on the load.
import type { PairDominance, PoolComparison } from "../../scenarios/comparison/result.js";
import { largest } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure } from "../figures.js";
import { inRankOrder } from "./delay.js";

const SHOWN_ORDERS = [2, 3, 4, 10];
const MOST_PAIRS = 21;

export function structureSection(result: PoolComparison): Block {
  const rows = inRankOrder(result);
  const highest = largest(rows.map(({ relativeAlpha }) => relativeAlpha.length - 1));
  const orders = [...SHOWN_ORDERS.filter((q) => q < highest), ...(highest > 0 ? [highest] : [])];
  const cells = rows.map(({ name, serverSets, spectralGap, relativeAlpha }) => [
    name,
    serverSets === null ? "over 1e308" : serverSets < 1e9 ? formatCount(serverSets) : figure(serverSets),
    spectralGap,
    ...orders.map((q) => figure(relativeAlpha[q])),
  ]);
  return section(
    "Structure",
    table(["Candidate", "Server sets", "Spectral gap", ...orders.map((q) => `α(${q}) / uniform`)], cells, {
      most: rows.length,
    }),
    paragraph(
      "Fewer server sets mean fewer groups of servers whose joint failure loses data.",
      "The spectral gap says how well a burst can spread: 0 for a pool in separate parts, and about 1 when every server shares traffic with every other.",
      "At low load, α(q) / uniform is the chance of q jobs against that when every job draws as many servers uniformly at random; lower is better.",
      cells.some((row) => row.includes("–") || row.includes(null)) && "A dash marks a figure past the limit on work.",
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
