// A JSON list of rows, bare or under one key, or one row a line.
import { InputError, LimitError } from "../../../src/errors.js";
import { formatCount } from "../../../src/text.js";
import { INPUT_LIMITS } from "../../limits.js";
import { isTree, type Tree } from "../../tree.js";
import { lineAt } from "../file.js";
import { type Cell, type Grid, gridOf, type Row } from "./grid.js";
import { prometheusRows } from "./prometheus.js";

/** Every text in JSON is quoted, so no row is a comment. */
const ALL = -1;
const STARTS_AS_JSON = /^\s*(?:\[\s*(?:[{[]|\]\s*$)|\{\s*"[^"\n]*"\s*:)/;

export function jsonGrids(text: string, file: string): Grid[] {
  if (!STARTS_AS_JSON.test(text)) return [];
  const data = parse(text, file);
  const series = prometheusRows(data);
  if (series) return [gridOf(series, "row")];
  if (Array.isArray(data)) return [gridOf(jsonRows(data, file), "row")];
  // Each list of rows in an object is like a sheet of a workbook.
  const lists = Object.entries(data).filter(([, value]) => Array.isArray(value) && isTree(value[0]));
  if (lists.length === 0) return [gridOf(jsonRows([data], file), "row")];
  return lists.map(([sheet, list]) => ({ ...gridOf(jsonRows(list as unknown[], file), "row"), sheet }));
}

function parse(text: string, file: string): Tree {
  try {
    return JSON.parse(text);
  } catch (error) {
    const lines = text.split("\n");
    const parsed = lines.map((line) => line.trim() !== "" && parseObject(line));
    const bad = parsed.indexOf(undefined);
    if (bad < 0) return parsed.filter(Boolean) as unknown as Tree;
    // The parser gives the offset only in its message.
    const offset = /position (\d+)/.exec(String(error))?.[1];
    const line = parsed.find((row) => row !== false) ? bad + 1 : offset && lineAt(text, Number(offset));
    const mend = "Check that it is whole, with double quotes and no comma before a closing bracket.";
    throw new InputError("It is not valid JSON.", mend, [], line ? `${file}, line ${line}` : file);
  }
}

function parseObject(line: string): Tree | undefined {
  try {
    return line.trimStart().startsWith("{") ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Objects as rows, numbered from 1, under a header of all their keys, which is row 0. A key inside another
 * becomes `outer.inner`, and null is an empty cell. A list of lists has its own header.
 */
export function jsonRows(list: readonly unknown[], file: string): Row[] {
  if (list.every(Array.isArray)) return list.map((cells, i) => ({ line: i + 1, cells: cells.map(toCell) }));
  const positions = new Map<string, number>();
  let size = 0;
  const rows = list.map((item, i): Row => {
    if (!isTree(item) || Array.isArray(item)) {
      throw new InputError("This is no row.", 'Give an object, as in {"name": "a"}.', [], `${file}, row ${i + 1}`);
    }
    const cells = new Array<Cell>(positions.size).fill("");
    const put = (key: string, value: unknown): void => {
      if (!positions.has(key)) positions.set(key, positions.size);
      cells[positions.get(key) as number] = toCell(value);
    };
    for (const [key, value] of Object.entries(item)) {
      if (!isTree(value) || Array.isArray(value)) put(key, value);
      else for (const [inner, one] of Object.entries(value)) put(`${key}.${inner}`, one);
    }
    size += cells.length;
    if (size <= INPUT_LIMITS.cells) return { line: i + 1, cells, quoted: ALL };
    const problem = `Its rows and keys make more than ${formatCount(INPUT_LIMITS.cells)} cells.`;
    throw new LimitError(problem, "Drop the keys that are not used.", [], file);
  });
  return [{ line: 0, cells: [...positions.keys()], quoted: ALL }, ...rows];
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (!isTree(value)) return String(value ?? "").trim();
  const isName = (item: unknown): boolean => typeof item === "string" || typeof item === "number";
  if (Array.isArray(value) && value.every(isName)) return value.map(String);
  try {
    return JSON.stringify(value);
  } catch {
    return "a value nested too deeply";
  }
}
