// The keys that count are listed, not those that do not, so that a key added to the schema is never ignored in silence.
import { listNames } from "../../src/text.js";
import type { PoolScenario } from "../pool/schema.js";
import { quote } from "../suggest.js";

const COUNTED = {
  scenario: [
    ...["$schema", "version", "model", "name", "timeUnit", "assumptions", "policy", "load", "servers", "jobs"],
    ...["topology", "service", "profiles", "target", "include", "method", "precision", "optimize"],
  ],
  server: ["name", "count", "rate", "workers", "drain", "down"],
  job: ["name", "rate", "work", "writeRate", "writeWork", "servers", "options", "layer", "allowed"],
};

function otherKeys(entries: readonly object[], counted: readonly string[]): string[] {
  const given = entries.flatMap((entry) =>
    Object.entries(entry).flatMap(([key, value]) =>
      value === undefined || value === false || counted.includes(key) ? [] : key,
    ),
  );
  return [...new Set(given)].map((key) => `"${key}"`);
}

/** A warning for the keys that a search on weights does not use. `verified` says whether its design is simulated. */
export function ignoredKeys(scenario: PoolScenario, verified: boolean): string[] {
  const { servers, jobs = [], include, target } = scenario;
  const zoned = include?.failures === "zone" || target?.afterLoss === "zone" ? ["zone"] : [];
  const ofServers = otherKeys(typeof servers === "object" ? servers : [], [...COUNTED.server, ...zoned]);
  const ofJobs = otherKeys(jobs, COUNTED.job);
  const own = otherKeys([scenario], [...COUNTED.scenario, ...(verified ? ["simulate"] : [])]);
  const owned = [
    ...(ofServers.length > 0 ? [`the servers' ${listNames(ofServers, 20)}`] : []),
    ...(ofJobs.length > 0 ? [`the jobs' ${listNames(ofJobs, 20)}`] : []),
  ];
  const fixed = jobs.filter(({ allowed, options }) => allowed && !options).map(({ name }) => quote(name));
  const notes = [
    owned.length > 0 && `A search on weights moves no data and adds no server, so it ignores ${owned.join(", and ")}.`,
    own.length > 0 && `A search on weights ignores the scenario's ${listNames(own, 20)}.`,
    fixed.length > 0 && `"allowed" is ignored for ${listNames(fixed, 4)}: only a job with "options" has weights.`,
  ];
  return notes.filter((note) => note !== false);
}
