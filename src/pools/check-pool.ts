import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError, type KeyPath } from "../errors.js";
import { sum } from "../numeric/arrays.js";
import { type AnyPool, isRandomPool, type Pool, type RandomPool } from "./pool.js";

/** Throws an `InputError` that names the first fault of a pool, listed or random. */
export function checkPool(pool: AnyPool): void {
  if (typeof pool !== "object" || pool === null) {
    throw new InputError(`Got ${pool} for a pool.`, "Give {rates, classes} or {groups, types}.");
  }
  if (isRandomPool(pool)) checkRandom(pool);
  else checkListed(pool);
}

export function requireList(list: unknown, least: 0 | 1, path: KeyPath): void {
  if (Array.isArray(list) && list.length >= least) return;
  const problem = Array.isArray(list) ? "The list is empty." : `Got ${list}.`;
  throw new InputError(problem, least ? "Give a list of one or more." : "Give a list.", path);
}

function requireFiniteTotal(values: readonly number[], key: string): void {
  if (Number.isFinite(sum(values))) return;
  throw new InputError("The total is too large to compute with.", "Use a shorter unit of time.", [key]);
}

function checkListed({ rates, classes }: Pool): void {
  requireList(rates, 1, ["rates"]);
  requireList(classes, 0, ["classes"]);
  for (const [k, rate] of rates.entries()) requirePositive(rate, ["rates", k]);
  const lastUser = new Int32Array(rates.length).fill(-1);
  for (const [i, row] of classes.entries()) {
    requireNonNegative(row?.traffic, ["classes", i, "traffic"]);
    const path = ["classes", i, "servers"];
    requireList(row.servers, 1, path);
    for (const k of row.servers) {
      requireInteger(k, 0, rates.length - 1, path);
      if (lastUser[k] === i) throw new InputError(`Server ${k} is listed twice.`, "List distinct servers.", path);
      lastUser[k] = i;
    }
  }
  requireFiniteTotal(rates, "rates");
  requireFiniteTotal(
    classes.map(({ traffic }) => traffic),
    "classes",
  );
}

function checkRandom({ groups, types }: RandomPool): void {
  requireList(groups, 1, ["groups"]);
  requireList(types, 1, ["types"]);
  for (const [g, group] of groups.entries()) {
    requireInteger(group?.count, 1, 2 ** 31 - 1, ["groups", g, "count"]);
    requirePositive(group.rate, ["groups", g, "rate"]);
  }
  const servers = sum(groups.map(({ count }) => count));
  for (const [u, type] of types.entries()) {
    requireNonNegative(type?.traffic, ["types", u, "traffic"]);
    const { degree } = type;
    const path = ["types", u, "degree"];
    if (typeof degree === "number") {
      requireInteger(degree, 1, servers, path);
      continue;
    }
    if (degree?.length !== groups.length) {
      throw new InputError(`Got ${degree}.`, `Give one number, or one for each of the ${groups.length} groups.`, path);
    }
    for (const [g, { count }] of groups.entries()) requireInteger(degree[g], 0, count, [...path, g]);
    if (sum(degree) === 0) throw new InputError("A job would have no server.", "Give some degree above 0.", path);
  }
  requireFiniteTotal(
    groups.map(({ count, rate }) => count * rate),
    "groups",
  );
  requireFiniteTotal(
    types.map(({ traffic }) => traffic),
    "types",
  );
}
