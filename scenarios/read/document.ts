import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { InputError, type KeyPath, LimitError } from "../../src/errors.js";
import { formatCount } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import { quote } from "../suggest.js";
import { holdsName, isTree, setKey, type Tree } from "../tree.js";
import { plainCopy, tooDeep } from "../validate.js";
import { megabytes } from "./file.js";

export interface ParsedDocument {
  readonly data: unknown;
  /** The line of a value, or of the nearest value that encloses it. */
  lineOf(path: KeyPath): number | undefined;
}

/** Up to this size JSON goes through the YAML parser too, which knows lines and how numbers were typed. */
const SMALL_FILE = 200_000;

const SYNTAX_MENDS: Record<string, string> = {
  MULTIPLE_DOCS: 'Keep one scenario a file, or list several under "candidates".',
  TAB_AS_INDENT: "Indent with spaces.",
};

/** Parses YAML or JSON. `key` is the key that the text is the value of, when it is not a whole scenario. */
export function parseText(text: string, origin: string, key = ""): ParsedDocument {
  const json = text.length > SMALL_FILE ? parseJson(text, origin) : undefined;
  if (json) return json;
  if (text.length > INPUT_LIMITS.yamlBytes) {
    const problem = `It is not valid JSON, and YAML is limited to ${megabytes(INPUT_LIMITS.yamlBytes)}.`;
    throw new LimitError(problem, 'Move long lists to tables, as in "jobs: jobs.csv".', [], origin);
  }
  if (nestsTooDeep(text)) throw tooDeep().at([], origin);

  const lineCounter = new LineCounter();
  const options = { lineCounter, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const;
  const document = parseDocument(text, options);
  const place = (offset = 0): string => `${origin}${key ? "" : `, line ${lineCounter.linePos(offset).line}`}`;
  const [fault] = document.errors;
  if (fault) {
    const valid = parseJson(text, origin);
    if (valid) return valid;
    const problem = fault.code === "MULTIPLE_DOCS" ? "The file holds several documents." : `${fault.message}.`;
    const mend = SYNTAX_MENDS[fault.code] ?? "Check the indentation, brackets and quotes here and just above.";
    throw new InputError(problem, mend, [], place(fault.pos[0]));
  }
  return { data: toData(document, key, place), lineOf: (path) => lineCounter.linePos(offsetOf(document, path)).line };
}

function parseJson(text: string, origin: string): ParsedDocument | undefined {
  try {
    return { data: plainCopy(JSON.parse(text)), lineOf: () => undefined };
  } catch (error) {
    if (error instanceof InputError) throw error.at([], origin);
    return undefined;
  }
}

/** A rough count, which spares the parser's stack. The exact limit is applied to the parsed data. */
function nestsTooDeep(text: string): boolean {
  const most = 10 * INPUT_LIMITS.nesting;
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"\n]*"|#.*|[[\]{}]/g)) {
    if ("[{".includes(token) && ++depth > most) return true;
    if ("]}".includes(token) && depth > 0) depth--;
  }
  return new RegExp(`^[ ?:-]{${most}}`, "m").test(text);
}

function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.source === step) : undefined;
    node = pair ? pair.value : isSeq(node) ? node.items[Number(step)] : undefined;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

/** In place of the parser's own conversion, which would turn the name `007` into 7. */
function toData(document: Document, rootKey: string, place: (offset?: number) => string): unknown {
  const anchors = new Map<string, Node>();
  let aliased = 0;

  const convert = (node: unknown, key: string, inList: boolean, depth: number, viaAlias: boolean): unknown => {
    if (!isNode(node)) return null;
    const here = (): string => place(node.range?.[0]);
    if (depth > INPUT_LIMITS.nesting) throw tooDeep().at([], here());
    if (viaAlias && ++aliased > INPUT_LIMITS.aliasedValues) {
      const problem = `Aliases expand to more than ${formatCount(INPUT_LIMITS.aliasedValues)} values.`;
      throw new LimitError(problem, "Use fewer aliases of aliases.", [], here());
    }
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (target) return convert(target, key, inList, depth + 1, true);
      throw new InputError(
        `No anchor is named ${quote(node.source)}.`,
        "Define it above, or quote the text.",
        [],
        here(),
      );
    }
    if (node.anchor && !viaAlias) anchors.set(node.anchor, node);
    if (isScalar(node)) {
      const absent = node.value === null && (node.source === "" || (!inList && key !== "name"));
      return holdsName(key, inList) && !absent ? node.source : node.value;
    }
    if (isSeq(node)) return node.items.map((item) => convert(item, key, true, depth + 1, viaAlias));

    const own: Tree = {};
    let merged: Tree = {};
    for (const pair of node.items) {
      if (!isScalar(pair.key)) throw new InputError("A key is not plain text.", 'Write "key: value".', [], here());
      const inner = String(pair.key.source);
      const value = convert(pair.value, inner, false, depth + 1, viaAlias);
      if (inner === "<<") for (const part of [value].flat().filter(isTree)) merged = { ...part, ...merged };
      else if (!Object.hasOwn(own, inner)) setKey(own, inner, value);
      else throw new InputError(`The key ${quote(inner)} is repeated.`, "Keep one.", [], place(pair.key.range?.[0]));
    }
    // A blank optional name, such as a root link's parent, means that there is none.
    for (const inner of ["zone", "parent", "link"]) if (own[inner] === null) delete own[inner];
    return { ...merged, ...own };
  };
  return convert(document.contents, rootKey, false, 0, false);
}
