import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { InputError, LimitError } from "../../src/errors.js";
import { formatNumber } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { Warn } from "../source.js";

export function megabytes(bytes: number): string {
  return `${formatNumber(bytes / 2 ** 20)} MB`;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

export async function readBytes(file: string, most: number = INPUT_LIMITS.fileBytes): Promise<Buffer> {
  const refuse = (problem: string, mend: string): InputError => new InputError(problem, mend, [], file);
  const explain = ({ code }: NodeJS.ErrnoException): never => {
    if (code === "ENOENT" || code === "ENOTDIR") throw refuse("There is no such file.", "Check the path.");
    throw refuse(`The file cannot be read (${code}).`, "Check the path and its permissions.");
  };
  const info = await stat(file).catch(explain);
  if (info.isDirectory()) throw refuse("This is a folder.", "Give the path of a file.");
  if (!info.isFile() && !info.isFIFO()) throw refuse("This is a device.", "Give the path of a file.");
  if (info.size > most) {
    const problem = `The file has ${megabytes(info.size)}, past the limit of ${megabytes(most)}.`;
    throw new LimitError(problem, "Drop the columns that are not used, or merge small jobs.", [], file);
  }
  return readFile(file).catch(explain);
}

function detectEncoding(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // With no mark, UTF-16 shows itself by the zero half of each Latin letter.
  if (bytes[1] === 0 && bytes[3] === 0) return "utf-16le";
  if (bytes[0] === 0 && bytes[2] === 0) return "utf-16be";
  return "utf-8";
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, with every kind of line end as a line feed. */
export function decodeText(bytes: Buffer, file: string, warn: Warn): string {
  let text: string;
  let guessed = false;
  try {
    const encoding = detectEncoding(bytes);
    // The buffer's own decoder takes one byte a Latin letter, where the other takes two.
    const isPlain = encoding === "utf-8" && isUtf8(bytes);
    text = isPlain ? bytes.toString() : new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, some Node releases decode this as Latin-1 and lose the euro sign and dashes.
    text = new TextDecoder("windows-1252").decode(bytes, { stream: true }).replace(/^ï»¿/, "");
    guessed = true;
  }
  if (text.includes("\0"))
    throw new InputError("The file is not text.", "Save it as UTF-8, or a table as xlsx.", [], file);
  if (text.trim() === "") throw new InputError("The file is empty.", 'Run "poolwright init" for examples.', [], file);
  if (guessed) warn(`${file} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.`);
  const lines = text
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n?/g, (run) => (run.endsWith("\n") ? "\n" : "\n".repeat(run.length)));
  return withoutFence(lines);
}

/** Text copied from a page often keeps its Markdown fence. Its first line stays, blank, so that line numbers hold. */
function withoutFence(text: string): string {
  const trimmed = text.trimEnd();
  if (!text.startsWith("```") || !trimmed.endsWith("\n```")) return text;
  return trimmed.slice(text.indexOf("\n"), -3);
}
