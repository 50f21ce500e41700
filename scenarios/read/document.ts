import { InputError, type KeyPath, LimitError } from "../../src/errors.js";
import { formatCount } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import { plainCopy, tooDeep } from "../plain-copy.js";
import { holdsName, type Slot, slotOfItem, slotOfKey } from "../slots.js";
import { quote } from "../suggest.js";
import { isTree, setKey, type Tree } from "../tree.js";
import { lineAt, megabytes } from "./file.js";
import { type Fault, outline, type Part } from "./outline.js";

export interface ParsedDocument {
  readonly data: unknown;
  /** The line of a value, or of the nearest value that encloses it. */
  lineOf(path: KeyPath): number | undefined;
}

/** Up to this size JSON goes through the YAML parser too, which knows lines and how numbers were typed. */
const SMALL_FILE = 200_000;

const CHECK_SYNTAX = "Check the indentation, brackets and quotes here and just above.";

/** Parses YAML or JSON. `slot` says what the text is the value of, when it is not a whole scenario. */
export function parseText(text: string, origin: string, slot?: Slot): ParsedDocument {
  const json = parseJson(text);
  const fromJson = (): ParsedDocument => {
    try {
      return { data: plainCopy(json, slot), lineOf: () => undefined };
    } catch (error) {
      throw error instanceof InputError ? error.at([], origin) : error;
    }
  };
  if (json !== undefined && text.length > SMALL_FILE) return fromJson();
  if (text.length > INPUT_LIMITS.yamlBytes) {
    const problem = `It is not valid JSON, and YAML is limited to ${megabytes(INPUT_LIMITS.yamlBytes)}.`;
    throw new LimitError(problem, 'Move long lists to tables, as in "jobs: jobs.csv".', [], origin);
  }
  const place = (offset: number): string => (slot ? origin : `${origin}, line ${lineAt(text, offset)}`);
  const root = outline(text);
  if ("code" in root) {
    if (json !== undefined) return fromJson();
    throw explain(root).at([], place(root.at));
  }
  const targets = new Map<Part, Part>();
  const data = toData(root, slot ?? "other", { isJson: json !== undefined, place, targets });
  return { data, lineOf: (path) => lineAt(text, offsetOf(root, path, targets)) };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function explain({ code, message }: Fault): InputError {
  if (code === "TOO_DEEP") return tooDeep();
  if (code === "ODD_KEY") return new InputError("A key is not plain text.", 'Write "key: value".');
  if (code === "MULTIPLE_DOCS") {
    const mend = 'Keep one scenario a file, or list several under "candidates".';
    return new InputError("The file holds several documents.", mend);
  }
  return new InputError(`${message}.`, code === "TAB_AS_INDENT" ? "Indent with spaces." : CHECK_SYNTAX);
}

function offsetOf(root: Part, path: KeyPath, targets: ReadonlyMap<Part, Part>): number {
  let part = root;
  for (const step of path) {
    const { kind, value } = targets.get(part) ?? part;
    const parts = kind === "scalar" ? [] : (value as Part[]);
    const next = kind === "map" ? parts.find(({ key }) => key === step) : parts[Number(step)];
    if (!next) break;
    part = next;
  }
  return part.at;
}

interface Reading {
  readonly isJson: boolean;
  readonly place: (offset: number) => string;
  /** What each alias stands for: the latest anchor above the alias itself, however often a merge repeats it. */
  readonly targets: Map<Part, Part>;
}

/** In place of the parser's own conversion, which would turn the name `007` into 7. */
function toData(root: Part, rootSlot: Slot, { isJson, place, targets }: Reading): unknown {
  const anchors = new Map<string, Part>();
  let aliased = 0;

  const convert = (part: Part, slot: Slot, depth: number, viaAlias: boolean): unknown => {
    if (depth > INPUT_LIMITS.nesting) throw tooDeep().at([], place(part.at));
    if (viaAlias && ++aliased > INPUT_LIMITS.aliasedValues) {
      const problem = `Aliases expand to more than ${formatCount(INPUT_LIMITS.aliasedValues)} values.`;
      throw new LimitError(problem, "Use fewer aliases of aliases.", [], place(part.at));
    }
    if (part.kind === "alias") {
      const target = targets.get(part) ?? anchors.get(part.text);
      const mend = "Define it above, or quote the text.";
      if (!target) throw new InputError(`No anchor is named ${quote(part.text)}.`, mend, [], place(part.at));
      targets.set(part, target);
      return convert(target, slot, depth + 1, true);
    }
    if (part.anchor && !viaAlias) anchors.set(part.anchor, part);
    if (part.kind === "scalar") {
      // In YAML an entry may be called null, but an optional name or the title is then absent.
      const isCalledNull = !isJson && part.text !== "" && (slot === "listed" || (part.key === "name" && depth > 1));
      return holdsName(slot) && (part.value !== null || isCalledNull) ? part.text : part.value;
    }
    const parts = part.value as Part[];
    if (part.kind === "list") return parts.map((item) => convert(item, slotOfItem(slot), depth + 1, viaAlias));

    const own: Tree = {};
    let merged: Tree | undefined;
    for (const item of parts) {
      const { key } = item;
      const inner = typeof key === "string" ? slotOfKey(slot, key) : slot;
      const value = convert(item, inner, depth + 1, viaAlias);
      if (typeof key !== "string") for (const map of [value].flat().filter(isTree)) merged = { ...map, ...merged };
      else if (Object.hasOwn(own, key)) {
        throw new InputError(`The key ${quote(key)} is repeated.`, "Keep one.", [], place(item.at));
      } else if (value !== null || !(isJson || inner === "name")) setKey(own, key, value);
    }
    return merged ? { ...merged, ...own } : own;
  };
  return convert(root, rootSlot, 0, false);
}
