// How well a search holds for traffic that it was not shown.
import type { PlacementResult } from "../../scenarios/placement/index.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { percent } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";

/** A smaller gain could be the luck of a short search. */
const RELIABLE = 0.02;

export function holdoutPoint({ holdout = [] }: PlacementResult, text: ObjectiveText): Inline {
  if (holdout.length === 0) return false;
  const or = (value: number | null): number => value ?? Number.POSITIVE_INFINITY;
  const loss = Math.max(...holdout.map(({ searched, design }) => or(searched) / or(design) - 1));
  const gains = holdout.every(({ searched, forMean }) => or(searched) < (1 - RELIABLE) * or(forMean));
  const outcome = !Number.isFinite(loss)
    ? "was overloaded on the rest"
    : loss > RELIABLE
      ? `had ${text.name} up to ${percent(Number(loss.toPrecision(2)))} higher on the rest than this design, which saw them all`
      : "did about as well on the rest as this design, which saw them all";
  const verdict = gains
    ? "It still beat a design made for the mean traffic."
    : "It had no reliable gain over a design made for the mean traffic, so expect none on traffic unlike these profiles.";
  return md`**Unseen traffic.** A short search on half of the profiles ${outcome}. ${verdict}`;
}

export function holdoutTable({ holdout = [] }: PlacementResult, text: ObjectiveText): Block {
  const cell = (value: number | null): string => (value === null ? "unstable" : text.cell({ value }));
  return section(
    "On traffic that the search was not shown",
    holdout.length > 0 &&
      paragraph(md`Each row is a short search on some profiles, and gives ${text.name} in the worst of the others.`),
    table(
      ["Profiles shown", "Unseen", "Made for those shown", "Made for their mean", "This design (saw all)"],
      holdout.map(({ shown, unseen, searched, forMean, design }) => [
        `${shown}`,
        `${unseen}`,
        ...[searched, forMean, design].map(cell),
      ]),
    ),
  );
}
