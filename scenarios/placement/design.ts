// A search's design, by name and in the scenario's order.
import type { MigrationPlan } from "../../optimizers/placement/migration/plan.js";
import type { Placement } from "../../optimizers/placement/problem.js";
import { groupBy, sum } from "../../src/numeric/arrays.js";
import { traitsOf } from "../../src/policies/index.js";
import type { DesignTable, ListChange } from "../outcome.js";
import type { JobEntry } from "../pool/schema.js";
import type { PosedProblem } from "./problem.js";
import type { PlacementDesign, PlacementMove } from "./result.js";

/** Each job's servers. A pinned job keeps its list as it stands, with any servers that are down. */
export function namedLists(
  { problem, rows }: PosedProblem,
  jobs: readonly JobEntry[],
  placement: Placement,
): string[][] {
  const lists = jobs.map(({ servers = [] }) => servers);
  for (const [j, row] of rows.entries())
    if (!jobs[row].pinned) lists[row] = placement[j].map((k) => problem.servers[k].name);
  return lists;
}

export function designOf(
  posed: PosedProblem,
  entries: readonly JobEntry[],
  found: MigrationPlan & { readonly placement: Placement },
): PlacementDesign {
  const { servers, jobs, policy } = posed.problem;
  const { changes, afterWaves } = found;
  const lists = namedLists(posed, entries, found.placement);
  const nameOf = (k: number): string | null => servers[k]?.name ?? null;
  const moves: PlacementMove[] = [];
  for (const { step } of changes) {
    if (!step) continue;
    const move = { job: jobs[step.job].name, from: nameOf(step.from), to: nameOf(step.to), wave: step.wave };
    moves.push(step.strain ? { ...move, overfills: true, breaks: step.strain } : move);
  }
  const primaries = (traitsOf(policy).ordered ? entries : []).flatMap(({ name, servers: [from] = [] }, j) =>
    from === undefined || from === lists[j][0] ? [] : [{ job: name, from, to: lists[j][0] }],
  );
  const firsts = jobs.map(({ current }) => (traitsOf(policy).ordered ? current[0] : undefined));
  const waves = [...groupBy(changes, ({ wave }) => wave)].map(([wave, own]) => {
    const copied = own.filter(({ step }) => step && step.to >= 0);
    const flipped = own.filter(({ job, set }) => firsts[job] !== undefined && firsts[job] !== set[0]);
    for (const { job, set } of flipped) firsts[job] = set[0];
    return {
      wave,
      moves: copied.length,
      movedSize: sum(copied.map(({ job }) => jobs[job].size)),
      primaries: flipped.length,
      ...afterWaves[wave - 1],
    };
  });
  return {
    placement: entries.map(({ name }, j) => ({ job: name, servers: lists[j] })),
    moves,
    primaries,
    movedSize: sum(waves.map(({ movedSize }) => movedSize)),
    waves,
  };
}

/** In the order of the waves. Jobs with no server today have nothing to change. */
export function listChanges({ problem: { servers, jobs } }: PosedProblem, { changes }: MigrationPlan): ListChange[] {
  const named = (set: readonly number[]): string[] => set.map((k) => servers[k].name);
  const sets = new Map<number, readonly number[]>();
  return changes.flatMap(({ job, set, wave }) => {
    if (jobs[job].current.length === 0) return [];
    const before = sets.get(job) ?? jobs[job].current;
    sets.set(job, set);
    return [{ wave, job: jobs[job].name, before: named(before), after: named(set) }];
  });
}

/** `placement.csv` keeps the jobs' figures as they were given, so that it can be the next run's job table. */
export function tablesOf(
  { placement, moves, primaries = [] }: PlacementDesign,
  jobs: readonly JobEntry[],
): DesignTable[] {
  const tight = moves.some(({ overfills }) => overfills);
  const usual: Partial<Record<keyof JobEntry, number>> = { work: 1, size: 1, writeRate: 0 };
  const keys = (["rate", "work", "size", "writeRate", "writeWork", "group", "layer"] as const).filter((key) =>
    jobs.some((job) => job[key] !== undefined),
  );
  const uses = [...new Set(jobs.flatMap((job) => (job.uses ? Object.keys(job.uses) : [])))];
  return [
    {
      file: "placement.csv",
      columns: ["job", "servers", ...keys, ...uses.map((name) => `uses.${name}`)],
      rows: placement.map(({ job, servers }, j) => [
        job,
        servers,
        ...keys.map((key) => jobs[j][key] ?? usual[key]),
        ...uses.map((name) => jobs[j].uses?.[name]),
      ]),
    },
    {
      file: "moves.csv",
      columns: ["job", "from", "to", "wave", ...(tight ? ["overfills", "rule", "by"] : [])],
      rows: moves.map(({ job, from, to, wave, overfills, breaks }) =>
        tight ? [job, from, to, wave, overfills, breaks?.rule, breaks?.by] : [job, from, to, wave],
      ),
    },
    ...(primaries.length > 0
      ? [
          {
            file: "primaries.csv",
            columns: ["job", "from", "to"],
            rows: primaries.map(({ job, from, to }) => [job, from, to]),
          },
        ]
      : []),
  ];
}
