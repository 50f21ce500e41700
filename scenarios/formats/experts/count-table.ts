// A table with a row an expert: layer, expert and count, in any order and any format of table.
import { InputError, LimitError } from "../../../src/errors.js";
import { groupBy, largest, range } from "../../../src/numeric/arrays.js";
import { formatCount, plural } from "../../../src/text.js";
import { isTotalLabel } from "../../cell-text.js";
import { INPUT_LIMITS } from "../../limits.js";
import { readBody } from "../../read/body.js";
import { readGrids } from "../../read/formats/index.js";
import { ROWS_SEARCHED } from "../../read/header.js";
import { positionsOf } from "../../read/match.js";
import { readNumber } from "../../read/numbers.js";
import type { Sheet } from "../../read/sheet.js";
import { quote } from "../../suggest.js";
import { type Findings, few } from "../findings.js";
import { type Counts, MOST_COUNT, MOST_LAYERS } from "./model.js";

const HEADERS = [
  /^layer(?:id|idx|index)?$/,
  /^expert(?:id|idx|index)?$/,
  /^(?:token)?counts?$|^(?:num)?tokens$|^(?:load|weight|rate)$/,
];

async function sheetOf(file: string, findings: Findings): Promise<{ sheet: Sheet; positions: number[] }> {
  for (const grid of await readGrids(file, findings.warn)) {
    for (const row of grid.head(ROWS_SEARCHED)) {
      const positions = HEADERS.map((header) => positionsOf(row.cells.map(String), header)[0]);
      if (positions.some((position) => position === undefined)) continue;
      const limits = { mostRows: INPUT_LIMITS.rows, mostColumns: INPUT_LIMITS.columns };
      const options = { ...limits, hasNotes: true, figures: positions.slice(2), names: positions.slice(0, 2) };
      return { sheet: readBody(file, { grid, row }, options, findings.warn), positions };
    }
  }
  const mend =
    'Give JSON with "logical_count", a JSON list of layers, or a table with the header "layer,expert,count".';
  throw new InputError("The file is in no known format.", mend, [], `${file}, line 1`);
}

export async function readCountTable(file: string, findings: Findings): Promise<Counts> {
  const { sheet, positions } = await sheetOf(file, findings);
  const numberAt = (row: number, position: number, most: number, isWhole: boolean): number => {
    const cell = sheet.columns[position][row];
    try {
      const value = typeof cell === "number" ? cell : readNumber(String(cell), () => sheet.reading(position));
      if (value >= 0 && value <= most && (!isWhole || Number.isInteger(value))) return value;
    } catch (error) {
      throw error instanceof InputError ? error.at([], sheet.place(row, position)) : error;
    }
    throw sheet.refuse(
      `Got ${quote(cell)}.`,
      `Give a ${isWhole ? `whole number from 0 to ${formatCount(most)}` : "number, 0 or more"}.`,
      row,
      position,
    );
  };
  const isTotal = (row: number): boolean => sheet.columns.some((cells) => isTotalLabel(String(cells[row])));
  const rows = range(sheet.length).flatMap((row) => {
    if (isTotal(row)) {
      findings.warn(`${sheet.place(row)}: skipped this row of totals.`);
      return [];
    }
    const [layer, expert] = [
      numberAt(row, positions[0], MOST_LAYERS - 1, true),
      numberAt(row, positions[1], INPUT_LIMITS.rows, true),
    ];
    return [{ row, layer, expert, count: numberAt(row, positions[2], MOST_COUNT, false) }];
  });
  if (rows.length === 0) throw sheet.refuse("The table has a header and no rows.", "Add the counts.");
  const experts = largest(rows.map(({ expert }) => expert)) + 1;
  const byLayer = [...groupBy(rows, ({ layer }) => layer)].sort(([a], [b]) => a - b);
  if (byLayer.length * experts > INPUT_LIMITS.rows)
    throw new LimitError(
      `It has more than ${formatCount(INPUT_LIMITS.rows)} experts in all.`,
      "Number each layer's experts from 0.",
      [],
      file,
    );

  const missing: string[] = [];
  const layers = byLayer.map(([layer, own]): [number, Float64Array] => {
    const counts = new Float64Array(experts).fill(-1);
    for (const { row, expert, count } of own) {
      if (counts[expert] >= 0)
        throw sheet.refuse(
          `Expert ${expert} of layer ${layer} is listed again.`,
          "Give each one row, with its total.",
          row,
        );
      counts[expert] = count;
    }
    for (const [expert, count] of counts.entries()) if (count < 0) missing.push(`${layer}/${expert}`);
    return [layer, counts.map((count) => Math.max(0, count))];
  });
  if (missing.length > 0)
    findings.doubt(
      `${file} has no row for ${plural(missing.length, "expert")} (${few(missing)}), so each is taken as idle.`,
      "Check that the file is whole, and that experts count from 0.",
    );
  findings.assume(
    `Each layer has ${plural(experts, "expert")}, and the model's last layer is ${layers[layers.length - 1][0]}. A layer with no row is dense.`,
    "If the model has more, add a row with a count of 0 for the last.",
  );
  findings.recognized.push({
    file,
    content: `a table of counts for ${plural(layers.length, "layer")} of ${plural(experts, "expert")}`,
  });
  return { experts, layers: new Map(layers) };
}
