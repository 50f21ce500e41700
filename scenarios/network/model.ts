import { requireInteger } from "../../src/checks.js";
import { InputError } from "../../src/errors.js";
import type { MemberClass } from "../../src/polymatroids/classes.js";
import { prepareNetwork, type TreeSystem } from "../../src/polymatroids/network.js";
import { preparePolymatroid, prepareRandomAssignment, type RankedSystem } from "../../src/polymatroids/polymatroid.js";
import type { Link, Network, UserClass } from "../../src/polymatroids/tree.js";
import { formatCount, plural } from "../../src/text.js";
import { indexNames, lookUp, needed } from "../names.js";
import { quote } from "../suggest.js";
import type { NetworkScenario, PolymatroidScenario } from "./schema.js";

type Named<Row> = Row & { readonly name: string };

export interface NamedNetwork extends Network {
  readonly links: readonly Named<Link>[];
  readonly classes: readonly Named<UserClass>[];
}

/** A scenario's system, with the traffic as given. `load` is applied later, as a growth of all traffic. */
export type SharingModel = { readonly classes: readonly Named<MemberClass>[] } & (
  | { readonly model: "network"; readonly system: TreeSystem; readonly network: NamedNetwork }
  | { readonly model: "polymatroid"; readonly system: RankedSystem; readonly rank: "table" | "random-assignment" }
);

function readClasses<Row extends { name: string; count?: number }>(
  rows: Row[] | undefined,
): (Row & { count: number })[] {
  const given = needed(rows, ["classes"], "classes: [{ name: home, count: 30, traffic: 1 }]");
  indexNames(
    given.map(({ name }) => name),
    "class",
    (k) => ["classes", k, "name"],
  );
  return given.map((row) => ({ ...row, count: row.count ?? 1 }));
}

export function readNetwork(scenario: NetworkScenario): NamedNetwork {
  const given = needed(scenario.links, ["links"], "links: [{ name: uplink, capacity: 100 }]");
  const index = indexNames(
    given.map(({ name }) => name),
    "link",
    (i) => ["links", i, "name"],
  );
  const links = given.map(({ name, capacity, parent }, i) => ({
    name,
    capacity,
    parent: parent === undefined ? undefined : lookUp(index, parent, "parent link", ["links", i, "parent"]),
  }));
  const only = given.length === 1 ? given[0].name : undefined;
  const classes = readClasses(scenario.classes).map((row, k) => {
    const path = ["classes", k, "link"];
    return { ...row, link: lookUp(index, needed(row.link ?? only, path, `link: ${given[0].name}`), "link", path) };
  });
  return { links, classes };
}

export function networkModel(network: NamedNetwork): SharingModel {
  return { model: "network", classes: network.classes, network, system: prepareNetwork(network) };
}

/** Checks that a rank table has one level a class, and at each level one entry for each number of active members. */
function checkShape(value: unknown, classes: readonly Named<MemberClass>[], active: number[] = []): void {
  const refuse = (got: string, mend: string): never => {
    throw new InputError(`Got ${got}.`, mend, ["rank", "values", ...active]);
  };
  if (active.length === classes.length) {
    if (typeof value !== "number") refuse(quote(value), "Give a number: the table has one level for each class.");
    return;
  }
  const { name, count } = classes[active.length];
  if (Array.isArray(value) && value.length === count + 1) {
    for (const [members, inner] of value.entries()) checkShape(inner, classes, [...active, members]);
    return;
  }
  refuse(
    Array.isArray(value) ? plural(value.length, "entry", "entries") : quote(value),
    `Give a list of ${formatCount(count + 1)}, for 0 to ${formatCount(count)} active members of ${quote(name)}.`,
  );
}

function readRanks(
  classes: readonly Named<MemberClass>[],
  rank: NonNullable<PolymatroidScenario["rank"]>,
): RankedSystem {
  if (rank.kind === "table") {
    checkShape(rank.values, classes);
    const entryAt = (active: readonly number[]): number =>
      active.reduce<unknown>((level, members) => (level as unknown[])[members], rank.values) as number;
    return preparePolymatroid({ classes, rank: entryAt }, (active) => ({
      label: `values[${active.join("][")}]`,
      path: ["rank", "values", ...active],
    }));
  }
  const { servers, degrees } = rank;
  if (degrees.length !== classes.length) {
    const problem = `Got ${plural(degrees.length, "degree")} for ${plural(classes.length, "class", "classes")}.`;
    throw new InputError(problem, "Give one degree for each class, in their order.", ["rank", "degrees"]);
  }
  for (const [k, degree] of degrees.entries()) requireInteger(degree, 1, servers, ["rank", "degrees", k]);
  return prepareRandomAssignment(classes, servers, degrees);
}

export function buildSharingModel(scenario: NetworkScenario | PolymatroidScenario): SharingModel {
  if (scenario.model === "network") return networkModel(readNetwork(scenario));
  const classes = readClasses(scenario.classes);
  const rank = needed(scenario.rank, ["rank"], "rank: { kind: table, values: [0, 2, 3] }");
  return { model: "polymatroid", classes, rank: rank.kind, system: readRanks(classes, rank) };
}

/** The factor on all traffic that brings the most loaded set of members to `load`. */
export function growthTo(load: number | undefined, { system }: SharingModel): number {
  if (load === undefined) return 1;
  if (system.load > 0) return load / system.load;
  throw new InputError("There is no traffic to scale to a load.", "Give some class a traffic above 0.", ["classes"]);
}
