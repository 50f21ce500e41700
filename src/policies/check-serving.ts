import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError } from "../errors.js";
import { type AnyPool, groupsOf, isRandomPool, type Writes } from "../pools/pool.js";
import { listNames } from "../text.js";
import { type AnyPolicy, POLICY_NAMES, runsOnOneWorker, traitsOf } from "./index.js";

/** The refusal of a server with several workers, under a policy that cannot take one. */
export function refuseWorkers(policy: AnyPolicy): InputError {
  return new InputError(
    `Under ${policy} a server puts its whole speed into one request, so it cannot have several workers.`,
    `Remove "workers", or set a policy that takes them: ${listNames(POLICY_NAMES.filter(runsOnOneWorker))}.`,
    ["workers"],
  );
}

/** Throws an `InputError` if a policy cannot serve this pool with these workers and writes. */
export function checkServing(
  policy: AnyPolicy,
  pool: AnyPool,
  { workers, writes = [] }: { readonly workers?: readonly number[]; readonly writes?: readonly Writes[] },
): void {
  const servers = groupsOf(pool).length;
  if (workers && workers.length !== servers) {
    throw new InputError(`Got ${workers.length} entries for ${servers} servers.`, "Give one a server.", ["workers"]);
  }
  for (const [k, count] of workers?.entries() ?? []) requireInteger(count, 1, 2 ** 31 - 1, ["workers", k]);
  if (workers?.some((count) => count > 1) && !runsOnOneWorker(policy)) throw refuseWorkers(policy);
  if (isRandomPool(pool) && (traitsOf(policy).ordered || writes.length > 0)) {
    const problem =
      "In a random topology every request draws its own servers, so a job has no first server and no copies to write to.";
    throw new InputError(problem, 'List the jobs with their servers, or use "policy: random" without writes.', [
      "policy",
    ]);
  }
  for (const [w, { row, rate, work, servers: visited }] of writes.entries()) {
    requireInteger(row, 0, 2 ** 31 - 1, ["writes", w, "row"]);
    requireNonNegative(rate, ["writes", w, "rate"]);
    requirePositive(work, ["writes", w, "work"]);
    requireInteger(visited.length, 1, servers, ["writes", w, "servers", "length"]);
    for (const k of visited) requireInteger(k, 0, servers - 1, ["writes", w, "servers"]);
  }
}
