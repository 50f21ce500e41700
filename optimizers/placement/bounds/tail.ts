// The least share of reads that take longer than some time, over all fixed splits onto M/M/c queues. As in
// water-filling, each price on traffic gives a bound; no convexity is needed.
import { largest, sum } from "../../../src/numeric/arrays.js";
import { findBoundary } from "../../../src/numeric/boundary.js";
import { chanceToWait, responseTail } from "../../../src/systems/split/queue.js";
import type { Kind } from "./water-filling.js";

/** One kind of server's chance that a request is late, on a grid of its utilization. */
export class LateChances {
  private readonly chances: Float64Array;

  /** `time` is in units of the one mean work. `waitOnly` leaves out the service. */
  constructor(
    readonly kind: Kind,
    time: number,
    points: number,
    waitOnly = false,
  ) {
    const { rate, workers, cap } = kind;
    this.chances = new Float64Array(points).map((_, i) => {
      const load = (cap * i) / points;
      const [chance, drain] = [chanceToWait(workers, load), rate * (1 - load)];
      return waitOnly ? chance * Math.exp(-drain * time) : responseTail(chance, rate / workers, drain, time);
    });
  }

  /** At most the least of late traffic − price × traffic. The chance only rises between two points of the grid. */
  dual(price: number): number {
    const steps = this.stepsAt(price);
    return steps > 0 ? this.amount(steps) * (this.chances[steps - 1] - price) : 0;
  }

  /** The traffic that gives the dual. */
  traffic(price: number): number {
    return this.amount(this.stepsAt(price));
  }

  private amount(steps: number): number {
    return (steps * this.kind.cap * this.kind.rate) / this.chances.length;
  }

  private stepsAt(price: number): number {
    const { chances } = this;
    let [steps, least] = [0, 0];
    for (let i = 0; i < chances.length && chances[i] < price; i++) {
      const value = (i + 1) * (chances[i] - price);
      if (value >= least) continue;
      steps = i + 1;
      least = value;
    }
    return steps;
  }
}

/** The bound at one price. Writes are never late, so at best they fill the servers that are worth least to reads. */
export function lateAtPrice(
  kinds: readonly Kind[],
  duals: readonly number[],
  price: number,
  reads: number,
  writes: number,
): number {
  let [total, left] = [price * reads + sum(kinds.map(({ count }, i) => count * duals[i])), writes];
  const worth = (i: number): number => -duals[i] / (kinds[i].cap * kinds[i].rate);
  for (const i of writes > 0 ? [...kinds.keys()].sort((a, b) => worth(a) - worth(b)) : []) {
    const taken = Math.min(left, kinds[i].count * kinds[i].cap * kinds[i].rate);
    total += taken * worth(i);
    left -= taken;
  }
  return total;
}

/** The greatest value of a function with one peak, on the prices from 1e-12 to 1. */
export function bestPrice(boundAt: (price: number) => number): number {
  const golden = (Math.sqrt(5) - 1) / 2;
  let [low, high] = [Math.log(1e-12), 0];
  let [a, b] = [high - golden * (high - low), low + golden * (high - low)];
  let [atA, atB] = [boundAt(Math.exp(a)), boundAt(Math.exp(b))];
  for (let step = 0; step < 24; step++) {
    if (atA <= atB) {
      [low, a, atA] = [a, b, atB];
      b = low + golden * (high - low);
      atB = boundAt(Math.exp(b));
    } else {
      [high, b, atB] = [b, a, atA];
      a = high - golden * (high - low);
      atA = boundAt(Math.exp(a));
    }
  }
  return Math.max(atA, atB);
}

/** No fixed split has a lower percentile, in units of the one mean work. */
export function leastPercentile(kinds: readonly Kind[], level: number, reads: number, writes: number): number {
  const late = 1 - level / 100;
  const points = Math.max(8, Math.min(2048, Math.floor(1e6 / sum(kinds.map(({ workers }) => 20 + workers)))));
  const isTooSoon = (time: number): boolean => {
    const chances = kinds.map((kind) => new LateChances(kind, time, points));
    return (
      bestPrice((price) =>
        lateAtPrice(
          kinds,
          chances.map((one) => one.dual(price)),
          price,
          reads,
          writes,
        ),
      ) >
      late * reads
    );
  };
  let soon = -Math.log(late) / largest(kinds.map(({ rate, workers }) => rate / workers));
  for (let steps = 0; steps < 60 && isTooSoon(2 * soon); steps++) soon *= 2;
  return findBoundary(isTooSoon, soon, 2 * soon, { tolerance: 1e-5 });
}
