import { dirname, isAbsolute, join } from "node:path";
import { formatPath, InputError, type KeyPath } from "../src/errors.js";
import { INPUT_LIMITS } from "./limits.js";
import { applyOverride, type Override, parseOverride } from "./overrides.js";
import { plainCopy } from "./plain-copy.js";
import { spellOutAll } from "./pool/everywhere.js";
import { parseText } from "./read/document.js";
import { decodeText, readBytes } from "./read/file.js";
import { readLists } from "./read/lists.js";
import { Clock } from "./read/units/clock.js";
import { settleSizes, settleTimes } from "./read/units/scenario-units.js";
import type { Scenario } from "./schema.js";
import { locating, type Source, sourceOf, type Warn, withSource } from "./source.js";
import { quote } from "./suggest.js";
import { isTree, startsWith, type Tree } from "./tree.js";
import { validate } from "./validate.js";

export interface LoadOptions {
  /** Overrides, each as `path=value`. */
  readonly set?: readonly string[];
  /** A number of servers or the path of their table. A job table needs it. */
  readonly servers?: number | string;
  /** With a number of servers: how many requests each runs at once. */
  readonly workers?: number;
  /** Receives doubts about the input, such as ignored columns. By default they become process warnings. */
  readonly onWarning?: Warn;
}

/** A part of a scenario that came from somewhere other than the scenario's own text. */
interface Graft {
  readonly path: KeyPath;
  readonly locate: (rest: KeyPath) => string;
}

const TABLE_FILE = /\.(?:csv|tsv|tab|txt|md|markdown|jsonl|ndjson|xls[xm]?|ods)$/i;

/** Scenarios that were validated and that no other code holds. */
const handedOver = new WeakSet<object>();

/** Reads a YAML or JSON scenario, or a job table, with the tables that it names, and validates it. */
export async function loadScenario(file: string, options: LoadOptions = {}): Promise<Scenario> {
  const warn = options.onWarning ?? process.emitWarning;
  const overrides = (options.set ?? []).map((setting) => parseOverride(setting));
  overrides.unshift(...serverOverrides(options));

  const text = TABLE_FILE.test(file) ? undefined : decodeText(await readBytes(file), file, warn);
  if (text === undefined || (/\.json$/i.test(file) && /^\s*\[/.test(text))) {
    if (!overrides.some(({ steps }) => steps[0] === "servers")) {
      throw new InputError("A job table needs servers.", "Add --servers 12 or --servers servers.csv.", [], file);
    }
    const locate = (path: KeyPath): string => [file, formatPath(path)].filter(Boolean).join(", ");
    return assemble({ model: "pool", jobs: file }, { files: [], locate }, ".", overrides, warn);
  }
  const { data, lineOf } = parseText(text, file);
  if (!isTree(data) || Array.isArray(data)) {
    const mend = 'A scenario starts with a line such as "model: pool"; the name of a job table ends in .csv.';
    throw new InputError(`The file holds ${quote(data)}, not a scenario.`, mend, [], file);
  }
  const locate = (path: KeyPath): string =>
    [file, path.length > 0 && lineOf(path) && `line ${lineOf(path)}`, formatPath(path)].filter(Boolean).join(", ");
  return assemble(data, { files: [file], locate }, dirname(file), overrides, warn);
}

function serverOverrides({ servers, workers }: LoadOptions): Override[] {
  const count = /^[\d.+-]+$/.test(String(servers)) ? Number(servers) : undefined;
  const label = `--servers ${servers}`;
  if (workers === undefined)
    return servers === undefined ? [] : [{ steps: ["servers"], value: () => count ?? servers, label }];
  if (count === undefined || !Number.isInteger(count) || count < 1 || count > INPUT_LIMITS.servers) {
    const mend = 'Add --servers COUNT, or give each server "workers" in its list or table.';
    throw new InputError("It goes with a count of servers.", mend, [], `--workers ${workers}`);
  }
  // They keep the names that a bare count gives them.
  const value = (): Tree[] => Array.from({ length: count }, (_, k) => ({ name: `${k + 1}`, workers }));
  return [{ steps: ["servers"], value, label: `${label} --workers ${workers}` }];
}

/** Spares a scenario from `loadScenario` its next check and copy. The caller must not change it or use it again. */
export function handOver(scenario: Scenario): Scenario {
  handedOver.add(scenario);
  return scenario;
}

/** A validated copy of a scenario that a program built or changed. Tables are relative to the working folder. */
export async function checkScenario<Given extends Scenario>(scenario: Given): Promise<Given> {
  if (!isTree(scenario))
    throw new InputError(`Got ${quote(scenario)}.`, "Pass a scenario, such as loadScenario gives.");
  if (handedOver.delete(scenario)) return scenario;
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

  // Profiles may yet come with the job table.
  const awaitsJobs = ({ steps, value }: Override): boolean =>
    steps[0] === "profiles" && data.profiles === undefined && (steps.length > 1 || value("other") === null);
  const intoTables = overrides.filter((override) => awaitsJobs(override) || !apply(override));
  const source = { files, locate };
  withSource(data, source);
  const { timeUnit } = await locating(data, () => validate({ model: "pool", timeUnit: data.timeUnit }));
  const clock = new Clock(timeUnit, warn);
  await readLists(data, {
    warn,
    clock,
    locate,
    fileOf(given: string, path: KeyPath): string {
      // A path typed on the command line is relative to where it was typed.
      files.push(isAbsolute(given) || graftAt(path) ? given : join(folder, given));
      return files[files.length - 1];
    },
    onList: (path, table) => grafts.push({ path, locate: table.locate }),
  });
  for (const override of intoTables) {
    if (!apply(override))
      throw new InputError("The path leads into plain text.", "Check its keys.", [], override.label);
  }
  return locating(data, () => {
    if (data.model === "pool") {
      settleTimes(data, clock);
      settleSizes(data, locate, warn);
    }
    const scenario = validate(data);
    return scenario.model === "pool" ? withSource(spellOutAll(scenario), source) : scenario;
  });
}
