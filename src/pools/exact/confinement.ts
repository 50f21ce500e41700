import { LimitError } from "../../errors.js";
import { sum } from "../../numeric/arrays.js";
import { formatCount } from "../../text.js";
import type { RandomPool } from "../pool.js";

const MOST_ENTRIES = 60_000_000;
/** In place of a group: the draw is from the whole pool. */
export const ANYWHERE = -1;

/** One part of a type's draw: `degree` servers of one group. */
export interface Draw {
  readonly group: number;
  readonly degree: number;
  /** ln C(n, degree)/C(all, degree), by n. */
  readonly logChances: Float64Array;
}

/** The chance that a job of each type draws only servers of a given part of a random pool. */
export class Confinement {
  readonly draws: readonly (readonly Draw[])[];

  constructor({ groups, types }: RandomPool) {
    const all = sum(groups.map(({ count }) => count));
    const tables = new Map<string, Float64Array>();
    let entries = 0;
    const draw = (group: number, count: number, degree: number): Draw => {
      const key = `${count} ${degree}`;
      if (!tables.has(key)) entries += count;
      if (entries > MOST_ENTRIES) {
        const problem = `The distinct degrees times their servers come to more than ${formatCount(MOST_ENTRIES)}.`;
        throw new LimitError(problem, "Use fewer types or fewer servers.");
      }
      const logChances = tables.get(key) ?? tabulate(count, degree);
      tables.set(key, logChances);
      return { group, degree, logChances };
    };
    this.draws = types.map(({ degree }) =>
      typeof degree === "number"
        ? [draw(ANYWHERE, all, degree)]
        : degree.flatMap((wanted, g) => (wanted > 0 ? [draw(g, groups[g].count, wanted)] : [])),
    );
  }

  /** For the part with `counts[g]` servers of each group, and `total` in all. */
  logChance(type: number, counts: Int32Array, total: number): number {
    const draws = this.draws[type];
    let log = 0;
    for (let j = 0; j < draws.length; j++) {
      const { group, logChances } = draws[j];
      log += logChances[group === ANYWHERE ? total : counts[group]];
    }
    return log;
  }
}

/** The number of `Draw`s in all, which is the work of finding every type's chance once. */
export function drawCount({ types }: RandomPool): number {
  return sum(
    types.map(({ degree }) => (typeof degree === "number" ? 1 : degree.filter((wanted) => wanted > 0).length)),
  );
}

function tabulate(count: number, degree: number): Float64Array {
  const logs = new Float64Array(count + 1).fill(Number.NEGATIVE_INFINITY);
  logs[count] = 0;
  for (let n = count; n > degree; n--) logs[n - 1] = logs[n] + Math.log1p(-degree / n);
  return logs;
}
