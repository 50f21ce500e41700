import { InputError, type KeyPath } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import type { RandomPool } from "../../src/pools/pool.js";
import { indexNames, lookUp } from "../names.js";
import { quote } from "../suggest.js";
import type { Topology } from "./schema.js";
import type { ServerList } from "./servers.js";

type RandomTopology = Extract<Topology, { shape: "random" }>;
type Degree = NonNullable<RandomTopology["degree"]>;

/** A random pool with one group for each entry of the server list, and the names of its types. */
export function randomPool(
  topology: RandomTopology,
  servers: ServerList,
  traffic: number,
): { pool: RandomPool; names: string[] } {
  const { degree } = topology;
  if ((degree === undefined) === (topology.types === undefined)) {
    throw new InputError("A random topology needs either a degree or types.", 'Give one, as in "degree: 2".', [
      "topology",
    ]);
  }
  const types = topology.types ?? [{ name: "all", share: 1, degree: degree as Degree }];
  const names = types.map(({ name }) => name);
  indexNames(names, "type", (u) => ["topology", "types", u, "name"]);
  const total = sum(types.map(({ share }) => share));
  if (total === 0) throw new InputError("Every share is 0.", "Give some type a share above 0.", ["topology", "types"]);

  const groups = servers.entries.map(({ count = 1, workers = 1, rate = workers }) => ({ count, rate }));
  const pathOf = (u: number): KeyPath => (topology.types ? ["topology", "types", u, "degree"] : ["topology", "degree"]);
  const sampled = types.map((type, u) => ({
    traffic: (traffic * type.share) / total,
    degree: resolveDegree(type.degree, servers, pathOf(u)),
  }));
  return { pool: { groups, types: sampled }, names };
}

function resolveDegree(degree: Degree, servers: ServerList, path: KeyPath): number | number[] {
  const tooMany = (wanted: number, count: number, where: string): InputError =>
    new InputError(`A degree of ${wanted} is more than the ${count} servers${where}.`, `Give at most ${count}.`, path);
  if (typeof degree === "number") {
    if (degree > servers.count) throw tooMany(degree, servers.count, "");
    return degree;
  }
  if (servers.entries[0].name === "") {
    throw new InputError("The servers have no named groups.", "Give a number, or list servers as {name, count}.", path);
  }
  const index = new Map(servers.entries.map(({ name }, e) => [name, e]));
  const degrees = servers.entries.map(() => 0);
  for (const [name, wanted] of Object.entries(degree)) {
    const group = lookUp(index, name, "server group", [...path, name]);
    const { count = 1 } = servers.entries[group];
    if (wanted > count) throw tooMany(wanted, count, ` of ${quote(name)}`);
    degrees[group] = wanted;
  }
  if (sum(degrees) === 0)
    throw new InputError("A job would have no server.", "Give some group a degree above 0.", path);
  return degrees;
}
