// Reads the cells of a column of numbers, with the units that they, their header or a row of units give.
import { InputError } from "../../src/errors.js";
import type { TimeUnit } from "../fields.js";
import { quote } from "../suggest.js";
import type { TableContext } from "./context.js";
import type { Field } from "./fields.js";
import { plainHeader, sizeUnitIn } from "./match.js";
import { type Reading, readNumber } from "./numbers.js";
import type { Sheet } from "./sheet.js";
import { bracketed, scaled, splitAmount } from "./units/amount.js";
import type { Clock } from "./units/clock.js";
import { rateUnitOf } from "./units/rate.js";
import { bytesIn, Size } from "./units/size.js";
import { timeUnitOf } from "./units/time.js";

type Convert = (figure: number) => number | Size;

const PER_SECOND = /(?:[qrtw]ps|persec(?:ond)?|[sq]sec|(?:requests|ops|reads|writes)s)$/;
const CURRENCY = /^(?:\p{Sc}|USD|EUR)\s*|\s*(?:\p{Sc}|USD|EUR)$/gu;
const EXAMPLES = { size: '512 or "1.5 GB"', rate: '350, "1.2k" or "20 req/s"', time: '0.03 or "30 ms"' } as const;

/** The unit of time in the unit of a rate or of a time. */
function timeIn(unit: string | undefined, { column }: Field): TimeUnit | undefined {
  return column.kind === "rate" ? rateUnitOf(unit ?? "")?.per : timeUnitOf(unit ?? "");
}

function timeInHeader(header: string, field: Field): TimeUnit | undefined {
  if (field.column.kind !== "rate") return timeIn(bracketed(header), field);
  const plain = plainHeader(header);
  return timeIn(bracketed(header), field) ?? (PER_SECOND.test(plain) ? "s" : plain === "rpm" ? "min" : undefined);
}

/** Tells the clock what a sheet says of time, before any of it is converted. */
export function setClock(sheet: Sheet, fields: Iterable<Field>, clock: Clock): void {
  for (const field of fields) {
    const { column, position } = field;
    if (column.kind !== "rate" && column.kind !== "time") continue;
    const timed = sheet.columns[position].find(
      (cell) => typeof cell === "string" && timeIn(splitAmount(cell)?.unit, field),
    );
    const own = timeIn(sheet.units[position], field) ?? timeIn(splitAmount(String(timed ?? ""))?.unit, field);
    if (own) clock.converting = true;
    if (column.kind === "rate") clock.hint ??= timeInHeader(sheet.headers[position], field) ?? own;
  }
}

function converter(unit: string, { column: { kind } }: Field, clock: Clock): Convert | undefined {
  const bytes = kind === "size" && bytesIn(unit);
  if (bytes) return (figure) => new Size(figure, bytes, "cell");
  const time = kind === "time" && timeUnitOf(unit);
  if (time) return (figure) => clock.time(figure, time);
  const rate = kind === "rate" && rateUnitOf(unit);
  if (!rate) return undefined;
  return (figure) => (rate.per ? clock.rate(scaled(figure, rate.times), rate.per) : scaled(figure, rate.times));
}

/** What to do with a column's bare numbers. A unit that will not be applied gets a warning. */
function columnConverter(sheet: Sheet, field: Field, { clock, warn, workIsTime }: TableContext): Convert | undefined {
  const { position, column } = field;
  const [header, below = ""] = [sheet.headers[position], sheet.units[position]];
  const bytes = column.kind === "size" && (bytesIn(below) ?? sizeUnitIn(header, field));
  if (bytes) return (figure) => new Size(figure, bytes, "header");
  const time = column.kind === "rate" || column.kind === "time" ? timeInHeader(header, field) : undefined;
  const unit = below || bracketed(header);
  const sure = clock.converting || (workIsTime && column.kind === "time" && (clock.unit ?? clock.hint));
  const own = unit !== undefined && (below || (time && sure)) && converter(unit, field, clock);
  if (own) return own;
  if (time && clock.converting && column.kind === "rate") return (figure) => clock.rate(figure, time);
  const expected = clock.unit ?? clock.hint;
  if (time && expected && time !== expected) {
    const fix = `To convert them, put "${column.kind === "rate" ? "/" : ""}${time}" in the cells, or in a row under the header`;
    warn(
      `${sheet.file}: the figures under ${quote(header)} are not converted, though rates are per ${expected}. ${fix}.`,
    );
  } else if (unit && !(time && time === clock.unit))
    warn(`${sheet.file}: the unit ${quote(unit)} of ${quote(header)} is not converted; see that the units agree.`);
  return undefined;
}

export function figureReader(
  sheet: Sheet,
  field: Field,
  context: TableContext,
): (cell: string | number) => number | Size {
  const { kind } = field.column;
  const bare = columnConverter(sheet, field, context);
  const converters = new Map<string, Convert | undefined>();
  const reading = (): Reading => sheet.reading(field.position);
  return (cell) => {
    if (typeof cell === "number") return bare ? bare(cell) : cell;
    const amount = kind === "number" || kind === "money" ? undefined : splitAmount(cell);
    if (!amount) {
      if (field.key === "reserved" && cell.endsWith("%"))
        throw new InputError(`${quote(cell)} is a share.`, 'Give a size, or set "maxFill" under "optimize".');
      const figure = readNumber(kind === "money" ? cell.replace(CURRENCY, "") : cell, reading);
      return bare ? bare(figure) : figure;
    }
    if (!converters.has(amount.unit)) converters.set(amount.unit, converter(amount.unit, field, context.clock));
    const convert = converters.get(amount.unit);
    if (!convert) {
      const mend = `Give a ${kind} such as ${EXAMPLES[kind as keyof typeof EXAMPLES]}.`;
      throw new InputError(`${quote(cell)} is not a number with a known unit.`, mend);
    }
    const figure = convert(readNumber(amount.figure, reading));
    // "1.2k" under a header of requests a minute is still a minute's.
    const takesHeader = kind === "rate" && bare && !rateUnitOf(amount.unit)?.per;
    return takesHeader ? bare(Number(figure)) : figure;
  };
}
