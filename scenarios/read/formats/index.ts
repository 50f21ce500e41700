import { stripVTControlCharacters } from "node:util";
import { INPUT_LIMITS } from "../../limits.js";
import type { Warn } from "../../source.js";
import { decodeText, readBytes } from "../file.js";
import { alignedGrids } from "./aligned.js";
import { delimitedGrids } from "./delimited.js";
import type { Grid, TextFormat } from "./grid.js";
import { jsonGrids } from "./json-rows.js";
import { markdownGrids } from "./markdown.js";

/** The first format that recognizes a text reads it. Any text might be delimited or aligned. */
const TEXT_FORMATS: readonly TextFormat[] = [
  jsonGrids,
  markdownGrids,
  (text, file) => [...delimitedGrids(text, file), ...alignedGrids(text, file)],
];

/** The ways to read a file as rows, judged by its content. Its header decides among them. */
export async function readGrids(file: string, warn: Warn): Promise<Grid[]> {
  const bytes = await readBytes(file, INPUT_LIMITS.tableBytes);
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04")
    return (await import("./workbook.js")).workbookGrids(bytes, file);
  const decoded = decodeText(bytes, file, warn);
  // Output that was captured from a terminal keeps its colours.
  const text = decoded.includes("\u001b") ? stripVTControlCharacters(decoded) : decoded;
  return TEXT_FORMATS.reduce<Grid[]>((grids, format) => (grids.length > 0 ? grids : format(text, file)), []);
}
