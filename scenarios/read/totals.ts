import { formatNumber } from "../../src/text.js";
import { isSummaryLabel, isTotalLabel } from "../cell-text.js";
import { quote } from "../suggest.js";
import type { TableContext } from "./context.js";
import type { Field } from "./fields.js";
import type { Sheet } from "./sheet.js";

/** Rounded cells add up only roughly. */
const ROUNDING = 0.005;
/** The label leaves little doubt, so whole numbers may have been rounded further. */
const LABELLED_ROUNDING = 0.03;

/** The rows that total the others, each with a warning. It refuses a row called a total that is none. */
export function findTotals(
  sheet: Sheet,
  { key, position }: Field,
  values: ReadonlyMap<string, readonly unknown[]>,
  numberKeys: readonly string[],
  { warn, isServer }: TableContext,
): Set<number> {
  const labels = values.get(key) as readonly (string | undefined)[];
  const columns = numberKeys.map((known) => values.get(known) ?? []);
  const figure = (row: number, k: number): number => Number(columns[k][row]) || 0;
  const suspects = new Set<number>();
  labels.forEach((label, row) => {
    if (label === undefined || (isSummaryLabel(label) && !sheet.isLiteral(row, position))) suspects.add(row);
  });
  const adder = (from: number, to: number): number[] =>
    columns.map((_, k) => {
      let total = 0;
      for (let row = from; row < to; row++) if (suspects.size === 0 || !suspects.has(row)) total += figure(row, k);
      return total;
    });
  const addsUp = (row: number, totals: readonly number[], slack: number): boolean =>
    totals.some((total, k) => total > 0 && Math.abs(figure(row, k) - total) <= slack * total);

  const grandTotals = adder(0, labels.length);
  const found = new Set<number>();
  let sectionStart = 0;
  for (const row of suspects) {
    const [label = "", place] = [labels[row], sheet.place(row)];
    const slack = isTotalLabel(label) ? LABELLED_ROUNDING : ROUNDING;
    const isTotal = addsUp(row, grandTotals, slack) || addsUp(row, adder(sectionStart, row), slack);
    const servers = (values.get("servers")?.[row] ?? []) as string[];
    sectionStart = row + 1;
    if (isTotal) {
      warn(`${place}: skipped this row, which is the total of others.`);
      found.add(row);
    } else if (isTotalLabel(label) && !(servers.length > 0 && servers.every(isServer))) {
      const sums = numberKeys.length > 0 ? `: their ${numberKeys[0]} comes to ${formatNumber(grandTotals[0])}` : "";
      const problem = `${quote(label)} looks like a totals row, yet the other rows do not add up to it${sums}.`;
      throw sheet.refuse(problem, "Delete the row, or rename it if it is a real entry.", row);
    } else if (label) warn(`${place}: read ${quote(label)} as an entry. If it is a summary, delete it.`);
  }

  const isPlain = (_: unknown, row: number): boolean => !suspects.has(row);
  const hasEdges = labels.length - suspects.size > 3 && columns.length > 0;
  for (const row of hasEdges ? [labels.findIndex(isPlain), labels.findLastIndex(isPlain)] : []) {
    if (!addsUp(row, [grandTotals[0] - figure(row, 0)], ROUNDING / 5)) continue;
    const doubt = `the ${numberKeys[0]} of ${quote(labels[row])} equals the sum of all others`;
    warn(`${sheet.place(row)}: ${doubt}. It was read as an entry; if it is a total, delete it.`);
  }
  return found;
}
