// A file that a cluster's tool printed. It may hold banners, prompts and log lines around its rows or its JSON.
import { stripVTControlCharacters } from "node:util";
import { InputError, LimitError } from "../../src/errors.js";
import { listNames } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import { decodeText, readBytes } from "../read/file.js";
import { quote } from "../suggest.js";
import { valueAt } from "../tree.js";
import type { Findings } from "./findings.js";
import { type JsonDump, splitJson } from "./json-dump.js";
import { isLogEntry, withoutNoise } from "./noise.js";

export class TextDump {
  constructor(
    readonly file: string,
    /** With any JSON and noise blanked out. */
    readonly lines: readonly string[],
    readonly hadJson: boolean,
  ) {}

  /** `index` counts lines from 0. */
  place(index: number): string {
    return `${this.file}, line ${index + 1}`;
  }

  refuse(index: number, problem: string, mend: string): InputError {
    return new InputError(problem, mend, [], this.place(index));
  }

  /** Whether the file stops inside this line. Every tool ends its last line, though an editor may not. */
  endsIn(index: number): boolean {
    return index === this.lines.length - 1;
  }
}

/** One kind of dump. Each method adds a dump of its kind to `into` and says what it held, or returns undefined. */
export interface DumpReader<Into> {
  /** As in "the output of kafka-topics.sh --describe". */
  readonly name: string;
  text?(dump: TextDump, into: Into, findings: Findings): string | undefined;
  json?(dump: JsonDump, into: Into, findings: Findings): string | undefined;
}

export const TAKE_AGAIN = "Take the dump again, and see that all of it is saved.";

export async function readDumpBytes(file: string): Promise<Buffer> {
  const bytes = await readBytes(file, INPUT_LIMITS.dumpBytes).catch((error) => {
    if (!(error instanceof LimitError)) throw error;
    throw new LimitError(error.problem, 'Take it with the commands that "poolwright import" prints.', [], file);
  });
  if (bytes.length > 0) return bytes;
  throw new InputError("The file is empty.", "Run its command again, and read any error that it prints.", [], file);
}

export function dumpText(bytes: Buffer, file: string, findings: Findings): string {
  const text = decodeText(bytes, file, findings.warn);
  return text.includes("\u001b") ? stripVTControlCharacters(text) : text;
}

/** Reads each file with the readers that recognize it. One at a time, so that only one is in memory. */
export async function readDumps<Into>(
  files: readonly string[],
  readers: readonly DumpReader<Into>[],
  into: Into,
  findings: Findings,
): Promise<void> {
  for (const file of files) {
    const { documents, rest } = splitJson(dumpText(await readDumpBytes(file), file, findings), file);
    const unknown = (place: string, what: string): InputError =>
      new InputError(
        `${what} is in no known format.`,
        `Give ${listNames(
          readers.map(({ name }) => name),
          20,
        ).replace(/ and (?!.* and )/, " or ")}. With no files, "poolwright import" prints the commands that make them.`,
        [],
        place,
      );
    const found = documents
      .filter((dump) => !isLogEntry(dump))
      .map((dump) => {
        const content = readers.reduce<string | undefined>(
          (seen, one) => seen ?? one.json?.(dump, into, findings),
          undefined,
        );
        if (content !== undefined) return content;
        refuseFailure(dump);
        throw unknown(dump.place(), "This JSON");
      });
    // Text copied from a web page has no-break spaces for its padding.
    const lines = rest.replaceAll("\u00a0", " ").split("\n");
    const dump = new TextDump(file, withoutNoise(lines, file, findings), found.length > 0);
    found.push(...readers.flatMap((one) => one.text?.(dump, into, findings) ?? []));
    if (found.length === 0) {
      const first = Math.max(
        0,
        lines.findIndex((line) => line.trim() !== ""),
      );
      throw unknown(dump.place(first), `The text that starts ${quote(lines[first].trim())}`);
    }
    findings.recognized.push({ file, content: [...new Set(found)].join("; ") });
  }
}

/** A request that failed leaves its error in the file. */
function refuseFailure(dump: JsonDump): void {
  const paths = [["error", "reason"], ["error"], ["errorMessage"]];
  const reason = paths.map((path) => valueAt(dump.data, path)).find((value) => typeof value === "string");
  if (reason !== undefined)
    throw dump.refuse(`This is an error, not a dump: ${quote(reason)}.`, "Fix the request, and run it again.");
  if (dump.has("progress"))
    throw dump.refuse("This is a report of progress, not a dump.", "Repeat the request until it gives the answer.");
}

/** Warns of the lines amid a listing that are no part of it. `rows` are the indices of those that are. */
export function warnOfStrays(dump: TextDump, rows: readonly number[], findings: Findings): void {
  const strays: number[] = [];
  for (let i = 1; i < rows.length; i++)
    for (let at = rows[i - 1] + 1; at < rows[i]; at++) if (dump.lines[at].trim() !== "") strays.push(at);
  if (strays.length === 0) return;
  const others = strays.length > 1 ? ` and ${strays.length - 1} more` : "";
  findings.warn(
    `${dump.place(strays[0])}: skipped this line${others}, as no part of the listing: ${quote(dump.lines[strays[0]].trim())}.`,
  );
}
