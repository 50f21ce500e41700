import { sum } from "../../src/numeric/arrays.js";
import type { Demand, PlacementProblem } from "./problem.js";

/** One profile's demand as work per unit of time, which is what loads a server. */
export interface Traffic {
  readonly demand: Demand;
  /** By job. Its reads are shared among its copies, and each copy takes all of its writes. */
  readonly reads: Float64Array;
  readonly writes: Float64Array;
  readonly hasWrites: boolean;
  /** The least that all servers together can get, which is with the fewest copies. */
  readonly total: number;
  /** Requests per unit of time: reads alone, and with writes. */
  readonly readRate: number;
  readonly arrivals: number;
}

export function trafficOf({ jobs }: PlacementProblem, demand: Demand): Traffic {
  const reads = demand.reads.map((rate, j) => rate * jobs[j].work);
  const writes = demand.writes.map((rate, j) => rate * jobs[j].writeWork);
  const [readRate, writeRate] = [sum(demand.reads), sum(demand.writes)];
  const total = sum(reads.map((each, j) => each + writes[j] * jobs[j].minReplicas));
  return { demand, reads, writes, hasWrites: writeRate > 0, total, readRate, arrivals: readRate + writeRate };
}
