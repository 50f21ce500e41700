import { traitsOf } from "../../../src/policies/index.js";
import { compileLaw } from "../../../src/simulation/service-law.js";
import { chanceToWait } from "../../../src/systems/split/queue.js";
import type { Demand, WeightsProblem } from "../problem.js";

/** Σ λ·work and Σ λ·work² at each server, or a figure's derivatives in them. */
export interface Moments {
  readonly traffic: Float64Array;
  readonly squares: Float64Array;
}

/** A fixed split, where each server is a queue of its own. A stream is the part of an option's reads for one server. */
export class Queues {
  readonly streams: { readonly job: number; readonly option: number; readonly server: number; readonly part: number }[];
  /** (1 + cv²)/2 of the law of sizes. */
  readonly variability: number;
  private readonly options: number;

  constructor(private readonly problem: WeightsProblem) {
    const { share = () => 1 } = traitsOf(problem.policy);
    let count = 0;
    this.streams = problem.jobs.flatMap(({ options }, job) =>
      options.flatMap(({ servers }) => {
        const option = count++;
        const all = servers.map((server, slot) => ({ job, option, server, part: share(slot, servers.length) }));
        return all.filter(({ part }) => part > 0);
      }),
    );
    this.options = count;
    this.variability = (1 + compileLaw(problem.service).cv ** 2) / 2;
  }

  momentsAt({ reads, writes }: Demand, shares: ArrayLike<number>): Moments {
    const { rates, jobs } = this.problem;
    const [traffic, squares] = [new Float64Array(rates.length), new Float64Array(rates.length)];
    for (const { job, option, server, part } of this.streams) {
      const amount = reads[job] * shares[option] * part * jobs[job].work;
      traffic[server] += amount;
      squares[server] += amount * jobs[job].work;
    }
    for (let job = 0; job < jobs.length; job++) {
      const { writeWork, copies } = jobs[job];
      for (const server of copies) {
        traffic[server] += writes[job] * writeWork;
        squares[server] += writes[job] * writeWork ** 2;
      }
    }
    return { traffic, squares };
  }

  /** A figure's derivatives in the shares: through the servers' moments, and `direct` for a unit of each stream. */
  gradient({ reads }: Demand, { traffic, squares }: Moments, direct: (stream: number) => number): Float64Array {
    const gradient = new Float64Array(this.options);
    for (let s = 0; s < this.streams.length; s++) {
      const { job, option, server, part } = this.streams[s];
      const { work } = this.problem.jobs[job];
      gradient[option] += part * (direct(s) + reads[job] * work * (traffic[server] + work * squares[server]));
    }
    return gradient;
  }
}

/** Erlang's C over the utilization, which unlike C says how an empty server starts to queue, and its derivative. */
export function crowding(workers: number, utilization: number): { readonly ratio: number; readonly slope: number } {
  if (workers === 1) return { ratio: 1, slope: 0 };
  const load = Math.max(utilization, 1e-30);
  const chance = chanceToWait(workers, load);
  const ratio = chance / load;
  return { ratio, slope: ratio * ((workers * (1 - load) - 1) / load + (1 - chance) / (1 - load)) };
}
