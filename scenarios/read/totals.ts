import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { formatNumber } from "../../src/text.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import type { Tree } from "../tree.js";

export interface Entry {
  readonly line: number;
  readonly values: Tree;
}

/** Labels that only a summary has, and labels that a real entry might have too. */
const SURE_LABEL =
  /^(?:(?:grand |sub-? ?)?totals?|totale|totaal|gesamt(?:summe)?|summe|合計|合计|итого)(?:$| ?[:(]| )|.\s(?:sub)?total$/i;
const LIKELY_LABEL = /^(?:sum|all|all \w+|overall|average|avg|mean|median|somme|suma|σ|∑):?$/i;

/** Rounded cells add up only roughly. */
const ROUNDING = 0.005;
/** The label leaves little doubt, so whole numbers may have been rounded further. */
const LABELLED_ROUNDING = 0.03;

/** Drops the rows that total the others, with a warning, and refuses a row called a total that is none. */
export function withoutTotals(
  entries: readonly Entry[],
  numberKeys: readonly string[],
  file: string,
  warn: Warn,
): Entry[] {
  const label = ({ values }: Entry): string => String(values.name ?? values.source ?? "");
  const isSuspect = (entry: Entry): boolean => [SURE_LABEL, LIKELY_LABEL, /^$/].some((form) => form.test(label(entry)));
  const adder = (rows: readonly Entry[]): number[] =>
    numberKeys.map((key) => sum(rows.map(({ values }) => Number(values[key] ?? 0))));
  const addsUp = ({ values }: Entry, totals: readonly number[], slack = ROUNDING): boolean =>
    numberKeys.some((key, k) => totals[k] > 0 && Math.abs(Number(values[key]) - totals[k]) <= slack * totals[k]);

  const plain = entries.filter((entry) => !isSuspect(entry));
  const grandTotals = adder(plain);
  let sectionStart = 0;
  const kept = entries.filter((entry, i) => {
    if (!isSuspect(entry)) return true;
    const place = `${file}, line ${entry.line}`;
    const slack = SURE_LABEL.test(label(entry)) ? LABELLED_ROUNDING : ROUNDING;
    const isTotal = addsUp(entry, grandTotals, slack) || addsUp(entry, adder(entries.slice(sectionStart, i)), slack);
    sectionStart = i + 1;
    if (isTotal) warn(`${place}: skipped this row, which is the total of others.`);
    else if (SURE_LABEL.test(label(entry))) {
      const sums = numberKeys.length > 0 ? `: their ${numberKeys[0]} comes to ${formatNumber(grandTotals[0])}` : "";
      const problem = `${quote(label(entry))} looks like a totals row, yet the other rows do not add up to it${sums}.`;
      throw new InputError(problem, "Delete the row, or rename it if it is a real entry.", [], place);
    } else if (label(entry)) warn(`${place}: read ${quote(label(entry))} as an entry. If it is a summary, delete it.`);
    return !isTotal;
  });

  for (const edge of plain.length > 3 ? [plain[0], plain[plain.length - 1]] : []) {
    const others = grandTotals.map((total, k) => (k === 0 ? total - Number(edge.values[numberKeys[0]] ?? 0) : 0));
    if (!addsUp(edge, others, ROUNDING / 5)) continue;
    const doubt = `the ${numberKeys[0]} of ${quote(label(edge))} equals the sum of all others`;
    warn(`${file}, line ${edge.line}: ${doubt}. It was read as an entry; if it is a total, delete it.`);
  }
  return kept;
}
