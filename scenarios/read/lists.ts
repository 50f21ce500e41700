// Replaces each table's path in a scenario by its rows.
import { InputError, type KeyPath } from "../../src/errors.js";
import { isAnalytic, POLICY_NAMES } from "../../src/policies/index.js";
import type { Warn } from "../source.js";
import { quote } from "../suggest.js";
import { listAt, rootsOf, type Tree, valueAt } from "../tree.js";
import type { Table, TableContext } from "./context.js";
import type { ListName } from "./table.js";
import type { Clock } from "./units/clock.js";

/** Servers come first, because their names decide how a cell that lists servers is split, and profiles after jobs. */
const TABLE_PATHS: readonly (readonly [...string[], ListName])[] = [
  ["servers"],
  ["jobs"],
  ["profiles"],
  ["links"],
  ["classes"],
  ["topology", "edges"],
  ["service", "sizes"],
  ["simulate", "service", "sizes"],
];

export interface ListReader {
  readonly warn: Warn;
  readonly clock: Clock;
  readonly locate: (path: KeyPath) => string;
  /** The file that a path given under a key leads to. */
  readonly fileOf: (given: string, path: KeyPath) => string;
  /** Hears of each list that was put in place. */
  readonly onList: (path: KeyPath, table: Table) => void;
}

export async function readLists(scenario: Tree, { warn, clock, locate, fileOf, onList }: ListReader): Promise<void> {
  const checks: (() => void)[] = [];
  const put = (path: KeyPath, table: Table): void => {
    (valueAt(scenario, path.slice(0, -1)) as Tree)[path[path.length - 1]] = table.rows;
    onList(path, table);
  };
  for (const steps of TABLE_PATHS) {
    for (const root of rootsOf(scenario)) {
      const path = [...root, ...steps];
      const given = valueAt(scenario, path);
      if (typeof given !== "string") continue;
      if (!/[./\\]/.test(given) || /^[\d.,\s]*$/.test(given)) {
        const mend = `Give a list${path.at(-1) === "servers" ? ", a count without quotes" : ""} or the path of a table.`;
        throw new InputError(`Got ${quote(given)}.`, mend, path, locate(path));
      }
      const users = usersOf(scenario, root, steps[0]);
      const { readTable } = await import("./table.js");
      const table = await readTable(
        fileOf(given, path),
        path.at(-1) as ListName,
        contextOf(scenario, root, users, warn, clock),
      );
      put(path, table);
      if (table.profiles) put([...root, "profiles"], table.profiles);
      const { checkAgainst } = table;
      if (checkAgainst) checks.push(() => checkAgainst(listAt(inherited(scenario, root, "jobs"), [])));
    }
  }
  for (const check of checks) check();
}

/** A candidate's own value of a key, or else the scenario's. */
function inherited(scenario: Tree, root: KeyPath, key: string): unknown {
  return valueAt(scenario, [...root, key]) ?? scenario[key];
}

/** The scenario and those of its candidates that use the value of a key under `root`. */
function usersOf(scenario: Tree, root: KeyPath, key: string): KeyPath[] {
  if (root.length > 0) return [root];
  return rootsOf(scenario).filter((other) => other.length === 0 || valueAt(scenario, [...other, key]) === undefined);
}

function contextOf(scenario: Tree, root: KeyPath, users: readonly KeyPath[], warn: Warn, clock: Clock): TableContext {
  let names: Set<string> | undefined;
  const lists = (key: string): unknown[] => [...new Set(users.map((user) => inherited(scenario, user, key)))];
  return {
    warn,
    clock,
    isServer: serverTest(inherited(scenario, root, "servers")),
    jobNames(): Set<string> {
      names ??= new Set(lists("jobs").flatMap((jobs) => listAt(jobs, []).map((job) => String(valueAt(job, ["name"])))));
      return names;
    },
    workIsTime:
      lists("policy").every((policy) => POLICY_NAMES.some((name) => name === policy && !isAnalytic(name))) &&
      lists("servers").every((servers) => listAt(servers, []).every((one) => valueAt(one, ["rate"]) === undefined)),
    policies: lists("policy"),
    sizing: lists("optimize").some((optimize) => valueAt(optimize, ["search"]) === "servers"),
    hasProfiles: inherited(scenario, root, "profiles") !== undefined,
  };
}

/** Whether a word has the form of a server's name, judged before the servers are validated. */
function serverTest(servers: unknown): (name: string) => boolean {
  if (!Array.isArray(servers)) return (name) => /^\d+$/.test(name);
  const names = new Set(servers.map((entry) => valueAt(entry, ["name"])));
  return (name) => names.has(name) || names.has(name.replace(/-\d+$/, ""));
}
