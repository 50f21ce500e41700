// A placement's rules in words, and its design as tables.
import { type Placement, type PlacementProblem, storedBy } from "../../optimizers/placement/problem.js";
import { formatCount, listNames, plural } from "../../src/text.js";
import type { DesignTable } from "../outcome.js";
import type { JobEntry } from "../pool/schema.js";
import type { PlacementDesign, PlacementResult } from "./result.js";

/** `placement.csv` keeps the jobs' figures as they were given, so that it can be the next run's job table. */
export function tablesOf({ placement, moves }: PlacementDesign, jobs: readonly JobEntry[]): DesignTable[] {
  const tight = moves.some(({ overfills }) => overfills);
  const figures = (["rate", "work", "size"] as const).filter((key) => jobs.some((job) => job[key] !== undefined));
  return [
    {
      file: "placement.csv",
      columns: ["job", "servers", ...figures],
      rows: placement.map(({ job, servers }, j) => [job, servers, ...figures.map((key) => jobs[j][key] ?? 1)]),
    },
    {
      file: "moves.csv",
      columns: ["job", "from", "to", ...(tight ? ["overfills"] : [])],
      rows: moves.map(({ job, from, to, overfills }) => [job, from, to, ...(tight ? [overfills] : [])]),
    },
  ];
}

export function storageOf(problem: PlacementProblem, placement: Placement): PlacementResult["storage"] {
  const stored = storedBy(problem, placement);
  const rows = problem.servers.map(({ name, storage }, k) => ({ server: name, used: stored[k], storage }));
  return rows.filter(({ storage }) => Number.isFinite(storage));
}

export function describeRules({ jobs, servers, spread, survive, totalReplicas, maxMoves }: PlacementProblem): string[] {
  const ranges = new Set(
    jobs.filter(({ pinned }) => !pinned).map(({ minReplicas, maxReplicas }) => `${minReplicas} to ${maxReplicas}`),
  );
  const [first = jobs[0]] = jobs.filter(({ pinned }) => !pinned);
  const named = (items: readonly { readonly name: string }[], rest: string): string | false =>
    items.length > 0 &&
    `${listNames(
      items.map(({ name }) => name),
      4,
    )} ${rest}`;
  const each =
    first.minReplicas === first.maxReplicas ? plural(first.minReplicas, "replica") : `${[...ranges][0]} replicas`;
  return [
    ranges.size === 1 ? `${each} a job` : "each job's replica count",
    Number.isFinite(totalReplicas) && `at most ${formatCount(totalReplicas)} copies in all`,
    spread && "a job's copies in different zones",
    servers.some(({ storage }) => Number.isFinite(storage)) && "the servers' storage",
    named(
      jobs.filter(({ pinned }) => pinned),
      "pinned",
    ),
    named(
      jobs.filter(({ allowed }) => allowed),
      "held to a list of servers",
    ),
    named(
      servers.filter(({ drain }) => drain),
      "drained",
    ),
    Number.isFinite(maxMoves) && `at most ${plural(maxMoves, "move")}`,
    survive ? `stable after the loss of any one ${survive}` : "stable",
  ].filter((rule) => rule !== false);
}
