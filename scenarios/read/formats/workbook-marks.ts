// What the workbook library reads as empty, though it is not: errors, formulas with no stored value, merged ranges.
/// <reference path="./saxen.d.ts" />
import { posix } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { Parser } from "saxen";
import { Flaw } from "./grid.js";

/** From 0. */
export interface Address {
  readonly row: number;
  readonly column: number;
}

export interface SheetMarks {
  readonly name: string;
  /** False for a chart sheet and its like. */
  readonly hasCells: boolean;
  readonly flaws: (Address & { readonly flaw: Flaw })[];
  readonly merges: { readonly from: Address; readonly to: Address }[];
}

type Attributes = Record<string, string | undefined>;

export function readMarks(bytes: Buffer): SheetMarks[] {
  const part = (path: string): string => strFromU8(unzipSync(bytes, { filter: ({ name }) => name === path })[path]);
  const relations = elements(part("xl/_rels/workbook.xml.rels"), "Relationship");
  return elements(part("xl/workbook.xml"), "sheet").map(({ name = "", id }) => {
    const { Type = "", Target = "" } = relations.find(({ Id }) => Id === id) ?? {};
    const marks: SheetMarks = { name, hasCells: Type.endsWith("/worksheet"), flaws: [], merges: [] };
    if (marks.hasCells) scan(part(posix.resolve("/xl", Target).slice(1)), marks);
    return marks;
  });
}

function local(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function elements(xml: string, tag: string): Attributes[] {
  const found: Attributes[] = [];
  new Parser()
    .on("openTag", (name, attributes, decode) => {
      if (local(name) !== tag) return;
      found.push(Object.fromEntries(Object.entries(attributes()).map(([key, text]) => [local(key), decode(text)])));
    })
    .parse(xml);
  return found;
}

function addressOf(reference: string): Address {
  const [, letters = "A", digits = "1"] = /([A-Z]+)\$?(\d+)/.exec(reference) ?? [];
  return { row: Number(digits) - 1, column: [...letters].reduce((n, one) => 26 * n + one.charCodeAt(0) - 64, 0) - 1 };
}

function scan(xml: string, { flaws, merges }: SheetMarks): void {
  let [row, column, open] = [-1, -1, ""];
  let cell = { type: "", isFormula: false, hasValue: false, text: "" };
  new Parser()
    .on("openTag", (name, attributes) => {
      open = local(name);
      if (open === "row") [row, column] = [Number(attributes().r ?? row + 2) - 1, -1];
      else if (open === "c") {
        const { r, t = "" }: Attributes = attributes();
        ({ row, column } = r ? addressOf(r) : { row, column: column + 1 });
        cell = { type: t, isFormula: false, hasValue: false, text: "" };
      } else if (open === "f") cell.isFormula = true;
      // A formula may well give the empty text.
      else if (open === "is" || (open === "v" && cell.type === "str")) cell.hasValue = true;
      else if (open === "mergeCell") {
        const [from, to = from] = (attributes().ref ?? "").split(":").map(addressOf);
        merges.push({ from, to });
      }
    })
    .on("text", (text) => {
      if (open === "v") cell.text += text.trim();
    })
    .on("closeTag", (name) => {
      open = "";
      if (local(name) !== "c") return;
      if (cell.type === "e") {
        flaws.push({ row, column, flaw: new Flaw(`The cell holds the error ${cell.text}.`, "Fix it, or clear it.") });
      } else if (cell.isFormula && !cell.hasValue && cell.text === "") {
        const mend = "Open the workbook in a spreadsheet program, and save it again.";
        flaws.push({ row, column, flaw: new Flaw("The cell holds a formula with no stored value.", mend) });
      }
    })
    .parse(xml);
}
