import * as z from "zod";
import { formatPath, InputError, type KeyPath } from "../../src/errors.js";
import { parseText } from "../read/document.js";
import { lineAt } from "../read/file.js";
import { quote } from "../suggest.js";
import { valueAt } from "../tree.js";

/** A line that opens an object, or a list of lists or objects. A log line's "[2031-04-01 ..." does not. */
const OPENING = /^[ \t]*(?:\{(?=\s*(?:["}]|$))|\[(?=\s*(?:[[{\]]|$)))/gm;
/** Up to this size the line of a value is looked up. */
const SMALL = 200_000;

/** One JSON document in a file. */
export class JsonDump {
  constructor(
    readonly file: string,
    readonly data: unknown,
    /** The text between the document before and this one. */
    readonly heading: string,
    private readonly source: { readonly text: string; readonly from: number; readonly to: number },
  ) {}

  has(...path: KeyPath): boolean {
    return valueAt(this.data, path) !== undefined;
  }

  place(path: KeyPath = []): string {
    const { text, from, to } = this.source;
    const line = lineAt(text, from) - 1 + (to - from < SMALL ? lineWithin(text.slice(from, to), path) : 1);
    return [this.file, `line ${line}`, formatPath(path)].filter(Boolean).join(", ");
  }

  refuse(problem: string, mend: string, path: KeyPath = []): InputError {
    return new InputError(problem, mend, [], this.place(path));
  }

  /** The value at a path, once it is known to have this shape. It is not copied, as it may be large. */
  as<Schema extends z.ZodType>(schema: Schema, path: KeyPath = []): z.infer<Schema> {
    const value = valueAt(this.data, path);
    if (z.validate(schema, value)) return value as z.infer<Schema>;
    const issue = z.safeParse(schema, value).error?.issues[0];
    const inner = (issue?.path ?? []) as KeyPath;
    const found = valueAt(value, inner);
    const problem =
      found === undefined ? "This key is missing." : `Got ${quote(found)}, which its tool never prints here.`;
    throw this.refuse(problem, "Give the dump whole, as its tool printed it.", [...path, ...inner]);
  }
}

function lineWithin(text: string, path: KeyPath): number {
  try {
    return parseText(text, "").lineOf(path) ?? 1;
  } catch {
    return 1;
  }
}

/** The JSON documents that start a line, and the rest of the text with its lines still in their places. */
export function splitJson(text: string, file: string): { documents: JsonDump[]; rest: string } {
  const [documents, rest] = [[] as JsonDump[], [] as string[]];
  for (let done = 0; ; ) {
    OPENING.lastIndex = done;
    const from = OPENING.exec(text)?.index;
    rest.push(text.slice(done, from));
    if (from === undefined) return { documents, rest: rest.join("") };
    const { data, to } = parseFrom(text, from, file);
    documents.push(new JsonDump(file, data, text.slice(done, from), { text, from, to }));
    if (to < text.length) rest.push(text.slice(from, to).replace(/[^\n]+/g, ""));
    done = to;
  }
}

function parseFrom(text: string, from: number, file: string): { data: unknown; to: number } {
  try {
    return { data: JSON.parse(text.slice(from)), to: text.length };
  } catch {
    const to = closeOf(text, from);
    const refuse = (problem: string, offset: number): InputError =>
      new InputError(
        problem,
        "Take the dump again, and see that all of it is saved.",
        [],
        `${file}, line ${lineAt(text, offset)}`,
      );
    if (to === undefined) throw refuse("The JSON is cut short here.", text.trimEnd().length);
    try {
      return { data: JSON.parse(text.slice(from, to)), to };
    } catch (error) {
      // The parser gives the offset only in its message.
      throw refuse("The JSON is damaged here.", from + Number(/position (\d+)/.exec(String(error))?.[1] ?? 0));
    }
  }
}

/** The offset after the bracket that closes the first one. */
function closeOf(text: string, from: number): number | undefined {
  let [depth, quoted] = [0, false];
  for (let at = from; at < text.length; at++) {
    const one = text[at];
    if (one === '"') quoted = !quoted;
    else if (quoted) at += one === "\\" ? 1 : 0;
    else if (one === "{" || one === "[") depth++;
    else if ((one === "}" || one === "]") && --depth === 0) return at + 1;
  }
}

const MOST = 1e25;
export const whole = z.int().min(0);
export const amount = z.number().min(0).max(MOST);
