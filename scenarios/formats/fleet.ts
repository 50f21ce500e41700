// The servers of an import: those in the dumps, as `--servers` changes them.
import { InputError, LimitError } from "../../src/errors.js";
import { range, smallest } from "../../src/numeric/arrays.js";
import { formatCount, formatSize, plural } from "../../src/text.js";
import { indexNames } from "../names.js";
import { PLACEMENT_LIMITS } from "../placement/problem.js";
import type { PoolScenario, ServerEntry } from "../pool/schema.js";
import { readTable } from "../read/table.js";
import { Clock } from "../read/units/clock.js";
import { settleSizes } from "../read/units/scenario-units.js";
import { locating, withSource } from "../source.js";
import { quote } from "../suggest.js";
import { validate } from "../validate.js";
import { type Findings, few } from "./findings.js";
import type { Cluster, Format } from "./format.js";

export interface Fleet {
  readonly servers: ServerEntry[];
  /** The names of those that serve today. */
  readonly alive: ReadonlySet<string>;
}

/** A count, unless it is the path of a table. */
export function countIn(given: number | string | undefined): number | undefined {
  return /^[\d.+-]+$/.test(String(given)) ? Number(given) : undefined;
}

export async function fleetOf(
  cluster: Cluster,
  given: number | string | undefined,
  format: Format,
  findings: Findings,
): Promise<Fleet> {
  const count = countIn(given);
  const rows =
    count !== undefined
      ? filledUpTo(count, cluster, format)
      : given === undefined
        ? []
        : await readServers(String(given), cluster, format, findings);
  const byName = new Map(cluster.servers.map((server) => [server.name, { ...server }]));
  const added = rows.filter(({ name }) => !byName.has(name)).map(({ name }) => name);
  for (const row of rows) byName.set(row.name, { ...byName.get(row.name), ...row });
  const servers = [...byName.values()];
  const isToday = new Set(cluster.servers.filter(({ down }) => !down).map(({ name }) => name));
  if (cluster.servers.length > 0 && added.length > 0)
    settleAdded(servers, new Set(added), `--servers ${given}`, format, findings);
  const up = servers.filter(({ down }) => !down).map(({ name }) => name);
  const alive = cluster.servers.length > 0 ? up.filter((name) => isToday.has(name)) : up;
  if (alive.length === 0)
    throw new InputError(`No ${format.nouns.server} is up.`, "Import dumps of a cluster that is running.");
  return { servers, alive: new Set(alive) };
}

function checkCount(count: number, place: string): void {
  if (count <= PLACEMENT_LIMITS.servers) return;
  const problem = `A placement takes at most ${formatCount(PLACEMENT_LIMITS.servers)} servers.`;
  throw new LimitError(problem, "Give fewer.", [], place);
}

function filledUpTo(count: number, { servers }: Cluster, format: Format): ServerEntry[] {
  const place = `--servers ${count}`;
  if (!Number.isInteger(count) || count < 1)
    throw new InputError("This is no count of servers.", "Give a whole number, or the path of a table.", [], place);
  checkCount(count, place);
  const up = servers.filter(({ down }) => !down).length;
  if (count < up) {
    const mend = 'Give a table with the columns "name" and "drain", to say which go.';
    throw new InputError(`The dumps show ${plural(up, format.nouns.server)} that are up.`, mend, [], place);
  }
  const taken = servers.map(({ name }) => name);
  return format.newNames(taken, count - up).map((name) => ({ name }));
}

async function readServers(file: string, cluster: Cluster, format: Format, findings: Findings): Promise<ServerEntry[]> {
  const { warn } = findings;
  const table = await readTable(file, "servers", {
    ...{ warn, clock: new Clock("s", warn), isServer: () => false, jobNames: () => new Set() },
    ...{ policies: [cluster.keys.policy], sizing: false, hasProfiles: false, fillsRates: true },
  });
  table.checkAgainst?.(cluster.jobs);
  const locate = (path: readonly (string | number)[]): string => table.locate(path.slice(1));
  const data = withSource({ model: "pool", sizeUnit: "bytes", servers: table.rows }, { files: [file], locate });
  const rows = await locating(data, () => {
    settleSizes(data, locate, warn);
    const entries = (validate(data) as PoolScenario).servers as Exclude<PoolScenario["servers"], number | undefined>;
    let total = 0;
    const named = entries.flatMap(({ count, ...entry }, row) => {
      const path = ["servers", row, "name"];
      if (typeof count === "object") {
        const mend = 'Import without it. Then add it to the scenario\'s servers, with "search: servers".';
        throw new InputError(`The count of ${quote(entry.name)} is a range.`, mend, ["servers", row]);
      }
      total += count ?? 1;
      checkCount(total, file);
      const names = count === undefined ? [entry.name] : range(count).map((k) => `${entry.name}-${k + 1}`);
      try {
        for (const name of names) format.checkName?.(name);
      } catch (error) {
        throw error instanceof InputError ? error.at(path) : error;
      }
      return names.map((name) => ({ server: { ...entry, name }, path }));
    });
    const servers = named.map(({ server }) => server);
    indexNames(
      servers.map(({ name }) => name),
      "server",
      (k) => named[k].path,
    );
    return servers;
  });
  findings.recognized.push({ file, content: `a table of ${plural(rows.length, format.nouns.server)}` });
  return rows;
}

/** A server that only `--servers` names must not escape the rules that hold for the others. */
function settleAdded(
  servers: readonly ServerEntry[],
  names: ReadonlySet<string>,
  place: string,
  { nouns }: Format,
  findings: Findings,
): void {
  const up = servers.filter(({ down }) => !down);
  const [added, others] = [true, false].map((isNew) => up.filter(({ name }) => names.has(name) === isNew));
  if (added.length === 0) return;
  const bare = added.find(({ zone }) => zone === undefined);
  if (bare && others.every(({ zone }) => zone !== undefined)) {
    const problem = `The ${nouns.server} ${quote(bare.name)} is in no dump, and has no ${nouns.zone}, though all the others have one.`;
    throw new InputError(problem, 'Check its name. If it is new, list it in a table with a "zone" column.', [], place);
  }
  findings.doubt(
    `--servers adds ${plural(added.length, nouns.server)} that no dump shows: ${few(added.map(({ name }) => name))}. Each must be running under that name before the first wave.`,
    "If one exists already, correct its name.",
  );
  const unlimited = added.filter(({ storage }) => storage === undefined);
  if (unlimited.length === 0 || others.some(({ storage }) => storage === undefined)) return;
  const least = smallest(others.map(({ storage = 0 }) => storage));
  for (const server of unlimited) server.storage = least;
  findings.assume(
    `The disk of ${few(unlimited.map(({ name }) => name))} is taken to be as large as the smallest of the others, ${formatSize(least, "bytes")}.`,
    'Give it in a "storage" column of the --servers table.',
  );
}
