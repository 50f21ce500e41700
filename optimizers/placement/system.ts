// A placement as a system that the evaluators can measure.
import type { Writes } from "../../src/pools/pool.js";
import type { System } from "../../src/systems/system.js";
import { type Demand, hasDown, type Placement, type PlacementProblem } from "./problem.js";

interface Built {
  readonly problem: PlacementProblem;
  readonly placement: Placement;
  readonly demand: Demand;
  readonly system: System;
}

/** A placement is checked and then scored, and its rows are those of any other, so the last system is kept. */
const lastBuilt = new WeakMap<PlacementProblem["jobs"], Built>();

/** Every job must have a server. */
export function systemOf(problem: PlacementProblem, placement: Placement, demand: Demand): System {
  const last = lastBuilt.get(problem.jobs);
  const { servers, policy, service } = problem;
  const isSame = last?.demand === demand && last.problem.servers === servers;
  if (isSame && placement.every((set, j) => set === last.placement[j])) return { ...last.system, policy, service };
  const rows = isSame
    ? last.system.rows
    : problem.jobs.map(({ work }, index) => ({
        rate: demand.reads[index],
        work,
        parts: last?.system.rows[index].parts ?? [{ index, share: 1 }],
      }));
  const system = build(problem, placement, demand, rows);
  lastBuilt.set(problem.jobs, { problem, placement: placement.slice(), demand, system });
  return system;
}

function build(problem: PlacementProblem, placement: Placement, demand: Demand, rows: System["rows"]): System {
  const { reads, writes: written } = demand;
  const { servers, jobs, policy, service } = problem;
  const anyDown = hasDown(problem);
  const serving = (set: readonly number[]): readonly number[] =>
    anyDown && set.some((k) => !servers[k].down) ? set.filter((k) => !servers[k].down) : set;
  const writes: Writes[] = [];
  const classes = jobs.map(({ work, writeWork }, row) => {
    const set = serving(placement[row]);
    if (written[row] > 0) writes.push({ row, rate: written[row], work: writeWork, servers: set });
    return { traffic: reads[row] * work, servers: set };
  });
  return {
    policy,
    service,
    pool: { rates: servers.map(({ rate }) => rate), classes },
    workers: servers.map(({ workers }) => workers),
    rows,
    writes,
  };
}
