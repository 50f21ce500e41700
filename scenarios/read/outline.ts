// The YAML library's trees take some 130 bytes for each byte of text. Here the finished entries of every open list
// and map are taken from its parser as it goes, and kept in a small form.
import { Composer, CST, isAlias, isCollection, isNode, isPair, isScalar, isSeq, Lexer, Parser } from "yaml";
import { INPUT_LIMITS } from "../limits.js";

/** A value as it was written. */
export interface Part {
  readonly kind: "scalar" | "alias" | "list" | "map";
  /** The offset of its key, or else its own. */
  readonly at: number;
  /** In a map, its key; null for the `<<` of a merge. */
  readonly key: string | null | undefined;
  readonly anchor: string | undefined;
  /** A scalar as typed, or the anchor that an alias names. */
  readonly text: string;
  /** What YAML makes of a scalar, or the parts of a list or a map. */
  readonly value: unknown;
}

export interface Fault {
  readonly at: number;
  /** The YAML library's code, `TOO_DEEP` or `ODD_KEY`. */
  readonly code: string;
  readonly message: string;
}

type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

const OPTIONS = { uniqueKeys: false, keepSourceTokens: true, logLevel: "error" } as const;
/** Spares the library's stack. The exact limit is applied to the data. */
const MOST_OPEN = 10 * INPUT_LIMITS.nesting;

/** The parts of a YAML document, or its first fault. `stride` is how much text is parsed between two harvests. */
export function outline(text: string, stride = 2 ** 14): Part | Fault {
  const parser = new Parser();
  const builder = new Builder();
  const tokens: CST.Token[] = [];
  let due = stride;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    if (parser.stack.length > MOST_OPEN) return { at: parser.offset, code: "TOO_DEEP", message: "" };
    if (parser.offset < due) continue;
    due = parser.offset + stride;
    const [document] = parser.stack;
    const directives = tokens.filter(({ type }) => type === "directive");
    if (document?.type !== "document") continue;
    for (const open of parser.stack.filter(CST.isCollection)) builder.harvest(open, document, directives);
  }
  const root = builder.compose([...tokens, ...parser.end()]);
  return builder.fault ?? root;
}

class Builder {
  fault?: Fault;
  /** The parts that stood after the first entry of each collection. */
  private readonly taken = new WeakMap<CST.Token, Part[]>();

  /** The first entry stays, as only it has no comma before it, and so do the last two, which may still change. */
  harvest(open: Collection, document: CST.Document, directives: readonly CST.Token[]): void {
    if (open.items.length < 4) return;
    const closed = { ...open, items: [open.items[0], ...open.items.splice(1, open.items.length - 3)] } as Collection;
    if (closed.type === "flow-collection") {
      const isList = closed.start.source === "[";
      closed.end = [{ ...closed.start, type: isList ? "flow-seq-end" : "flow-map-end", source: isList ? "]" : "}" }];
    }
    const closer = new Parser();
    closer.stack = [{ type: "document", offset: document.offset, start: document.start }, closed];
    const parts = this.compose([...directives, ...closer.end()]).value as Part[];
    const taken = this.taken.get(open) ?? [];
    for (const part of parts.slice(1)) taken.push(part);
    this.taken.set(open, taken);
  }

  compose(tokens: readonly CST.Token[]): Part {
    const [first, second] = new Composer(OPTIONS).compose(tokens, true);
    for (const { pos, code, message } of first.errors.slice(0, 1)) this.note({ at: pos[0], code, message });
    if (second) this.note({ at: second.range[0], code: "MULTIPLE_DOCS", message: "" });
    return this.part(first.contents, undefined, 0);
  }

  private note(fault: Fault): void {
    if (!this.fault || fault.at < this.fault.at) this.fault = fault;
  }

  private part(node: unknown, key: Part["key"], keyAt: number): Part {
    if (!isNode(node)) return { kind: "scalar", at: keyAt, key, anchor: undefined, text: "", value: null };
    const at = key === undefined ? (node.range?.[0] ?? keyAt) : keyAt;
    if (isAlias(node)) return { kind: "alias", at, key, anchor: undefined, text: node.source, value: null };
    const { anchor } = node;
    if (!isCollection(node)) return { kind: "scalar", at, key, anchor, text: node.source ?? "", value: node.value };
    const parts = node.items.map((item) => this.entry(item, at));
    const taken = node.srcToken && this.taken.get(node.srcToken);
    const value = taken ? parts.slice(0, 1).concat(taken, parts.slice(1)) : parts;
    return { kind: isSeq(node) ? "list" : "map", at, key, anchor, text: "", value };
  }

  private entry(item: unknown, at: number): Part {
    if (!isPair(item)) return this.part(item, undefined, at);
    const { key, value } = item;
    const keyAt = (isNode(key) ? key.range?.[0] : undefined) ?? at;
    if (!isScalar(key)) this.note({ at: keyAt, code: "ODD_KEY", message: "" });
    const name = isScalar(key) ? String(key.source) : "";
    return this.part(value, name === "<<" && isScalar(key) && key.type === "PLAIN" ? null : name, keyAt);
  }
}
