// The columns of a table of profiles.
import { cellToText } from "../../cell-text.js";
import { quote } from "../../suggest.js";
import { readColumn } from "../cells.js";
import { TABLES } from "../columns.js";
import type { TableContext } from "../context.js";
import type { Field } from "../fields.js";
import { type Cell, Flaw } from "../formats/grid.js";
import type { Sheet } from "../sheet.js";

const GAP = /^(?:|-|–|—|null|nan|#?n\/?a|none|nil|undefined|no data|no value)$/i;

export function isGap(cell: Cell): boolean {
  return typeof cell === "string" && !(cell[0] >= "0" && cell[0] <= "9") && GAP.test(cell);
}

export function rateField(position: number): Field {
  return { key: "rate", column: TABLES.jobs.rate, rank: 0, position };
}

/** A column of rates, with NaN for a gap. It takes the place of the column's text. */
export function readRates(sheet: Sheet, field: Field, context: TableContext): number[] {
  const rates = readColumn(sheet, field, context, isGap, Number.NaN) as number[];
  const bad = rates.findIndex((rate) => rate < 0 || rate === Number.POSITIVE_INFINITY);
  if (bad >= 0) throw sheet.refuse(`Got ${quote(rates[bad])}.`, "Give a rate of 0 or more.", bad, field.position);
  sheet.replace(field.position, rates);
  return rates;
}

/** A column that names each row's job or time. */
export function readLabels(sheet: Sheet, position: number): string[] {
  sheet.used.add(position);
  return sheet.columns[position].map((cell, row) => {
    if (cell instanceof Flaw) throw sheet.refuse(cell.problem, cell.mend, row, position);
    if (cell === "") throw sheet.refuse("The cell is empty.", "Fill it in, or delete the row.", row, position);
    return cellToText(String(cell));
  });
}

/** The profiles that headers name. */
export function headerLabels(sheet: Sheet, positions: readonly number[]): string[] {
  return positions.map((position) => {
    const cell = sheet.header.row.cells[position];
    if (cell instanceof Flaw) throw sheet.refuse(cell.problem, cell.mend, undefined, position);
    return cellToText(String(cell));
  });
}

/** The distinct texts in order of first appearance, and the one that each row has. */
export function enumerate(texts: readonly string[]): { names: string[]; indexOf: Int32Array } {
  const index = new Map<string, number>();
  const indexOf = new Int32Array(texts.length);
  for (let row = 0; row < texts.length; row++) {
    const known = index.get(texts[row]);
    indexOf[row] = known ?? index.size;
    if (known === undefined) index.set(texts[row], index.size);
  }
  return { names: [...index.keys()], indexOf };
}
