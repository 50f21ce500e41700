import { dirname, isAbsolute, join } from "node:path";
import { formatPath, InputError, type KeyPath } from "../src/errors.js";
import { applyOverride, type Override, parseOverride } from "./overrides.js";
import { plainCopy } from "./plain-copy.js";
import type { TableName } from "./read/columns.js";
import { parseText } from "./read/document.js";
import { decodeText, readBytes } from "./read/file.js";
import type { Scenario } from "./schema.js";
import { locating, type Source, sourceOf, type Warn, withSource } from "./source.js";
import { quote } from "./suggest.js";
import { isTree, startsWith, type Tree, valueAt } from "./tree.js";
import { validate } from "./validate.js";

export interface LoadOptions {
  /** Overrides, each as `path=value`. */
  readonly set?: readonly string[];
  /** A number of servers or the path of their table. A job table needs it. */
  readonly servers?: number | string;
  /** Receives doubts about the input, such as ignored columns. By default they become process warnings. */
  readonly onWarning?: Warn;
}

/** A part of a scenario that came from somewhere other than the scenario's own text. */
interface Graft {
  readonly path: KeyPath;
  readonly locate: (rest: KeyPath) => string;
}

const TABLE_FILE = /\.(?:csv|tsv|tab|txt|xls[xm]?|ods)$/i;

/** Servers come first, because their names decide how a cell that lists servers is split. */
const TABLE_PATHS: readonly (readonly [...string[], TableName])[] = [
  ["servers"],
  ["jobs"],
  ["links"],
  ["classes"],
  ["topology", "edges"],
  ["simulate", "service", "sizes"],
];

/** Reads a YAML or JSON scenario, or a job table, with the tables that it names, and validates it. */
export async function loadScenario(file: string, options: LoadOptions = {}): Promise<Scenario> {
  const warn = options.onWarning ?? process.emitWarning;
  const overrides = (options.set ?? []).map((setting) => parseOverride(setting));
  const { servers } = options;
  if (servers !== undefined) {
    const value = /^[\d.+-]+$/.test(String(servers)) ? Number(servers) : servers;
    overrides.unshift({ steps: ["servers"], value: () => value, label: `--servers ${servers}` });
  }

  if (TABLE_FILE.test(file)) {
    if (!overrides.some(({ steps }) => steps[0] === "servers")) {
      throw new InputError("A job table needs servers.", "Add --servers 12 or --servers servers.csv.", [], file);
    }
    const locate = (path: KeyPath): string => [file, formatPath(path)].filter(Boolean).join(", ");
    return assemble({ model: "pool", jobs: file }, { files: [], locate }, ".", overrides, warn);
  }
  const { data, lineOf } = parseText(decodeText(await readBytes(file), file, warn), file);
  if (!isTree(data) || Array.isArray(data)) {
    const mend = 'A scenario starts with a line such as "model: pool"; the name of a job table ends in .csv.';
    throw new InputError(`The file holds ${quote(data)}, not a scenario.`, mend, [], file);
  }
  const locate = (path: KeyPath): string =>
    [file, path.length > 0 && lineOf(path) && `line ${lineOf(path)}`, formatPath(path)].filter(Boolean).join(", ");
  return assemble(data, { files: [file], locate }, dirname(file), overrides, warn);
}

/** A validated copy of a scenario that a program built or changed. Tables are relative to the working folder. */
export async function checkScenario<Given extends Scenario>(scenario: Given): Promise<Given> {
  if (!isTree(scenario))
    throw new InputError(`Got ${quote(scenario)}.`, "Pass a scenario, such as loadScenario gives.");
  const source = sourceOf(scenario);
  return (await assemble(plainCopy(scenario) as Tree, source, ".", [], process.emitWarning)) as Given;
}

async function assemble(data: Tree, own: Source, folder: string, overrides: Override[], warn: Warn): Promise<Scenario> {
  const files = [...own.files];
  const grafts: Graft[] = [];
  const graftAt = (path: KeyPath): Graft | undefined => grafts.findLast((graft) => startsWith(path, graft.path));
  const locate = (path: KeyPath): string => {
    const graft = graftAt(path);
    return graft ? graft.locate(path.slice(graft.path.length)) : own.locate(path);
  };
  const apply = (override: Override): boolean => {
    const path = applyOverride(data, override);
    if (path) grafts.push({ path, locate: () => override.label });
    return path !== undefined;
  };

  const intoTables = overrides.filter((override) => !apply(override));
  for (const path of tablePaths(data)) {
    const given = valueAt(data, path);
    if (typeof given !== "string") continue;
    if (!/[./\\]/.test(given) || /^[\d.,\s]*$/.test(given)) {
      const mend = `Give a list${path.at(-1) === "servers" ? ", a count without quotes" : ""} or the path of a table.`;
      throw new InputError(`Got ${quote(given)}.`, mend, path, locate(path));
    }
    // A path typed on the command line is relative to where it was typed.
    const file = isAbsolute(given) || graftAt(path) ? given : join(folder, given);
    const { readTable } = await import("./read/table.js");
    const isServer = serverTest(valueAt(data, [...path.slice(0, -1), "servers"]) ?? data.servers);
    const table = await readTable(file, path.at(-1) as TableName, { warn, isServer });
    (valueAt(data, path.slice(0, -1)) as Tree)[path[path.length - 1]] = table.rows;
    grafts.push({ path, locate: table.locate });
    files.push(file);
  }
  for (const override of intoTables) {
    if (!apply(override))
      throw new InputError("The path leads into plain text.", "Check its keys.", [], override.label);
  }

  const source = { files, locate };
  return withSource(await locating(withSource(data, source), () => validate(data)), source);
}

function tablePaths(data: Tree): KeyPath[] {
  const candidates = Array.isArray(data.candidates) ? data.candidates : [];
  const roots: KeyPath[] = [[], ...candidates.map((_, i) => ["candidates", i])];
  const paths = data.model === "pulling" ? TABLE_PATHS.slice(-1) : TABLE_PATHS;
  return roots.flatMap((root) => paths.map((path) => [...root, ...path]));
}

/** Whether a word has the form of a server's name, judged before the servers are validated. */
function serverTest(servers: unknown): (name: string) => boolean {
  if (!Array.isArray(servers)) return (name) => /^\d+$/.test(name);
  const names = new Set(servers.map((entry) => valueAt(entry, ["name"])));
  return (name) => names.has(name) || names.has(name.replace(/-\d+$/, ""));
}
