import { groupBy, largest, range } from "../../../src/numeric/arrays.js";

const MOST_GROUPS = 32;

const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, least)));

/** Finds the server with the least (load + a new piece) / speed without looking at them all. */
export class Lightest {
  readonly loads: Float64Array;
  /** A binary tree over the servers, sorted by domain and speed. Each node has bounds on those below it. */
  private readonly leaves: number;
  private readonly leafOf: Int32Array;
  private readonly leastLoad: Float64Array;
  private readonly leastInverse: Float64Array;
  private readonly firstServer: Int32Array;
  /** 1 where all servers below are of one domain. */
  private readonly uniform: Uint8Array;
  private best = -1;
  private least = 0;

  constructor(
    private readonly speeds: ArrayLike<number>,
    private readonly servers: readonly number[],
    domains?: Int32Array,
  ) {
    this.loads = new Float64Array(speeds.length);
    const sorted = servers.toSorted((a, b) => (domains ? domains[a] - domains[b] : 0) || speeds[b] - speeds[a]);
    // With a subtree to each group of alike servers, its bounds are exact, and a search goes straight down.
    const alike = [...groupBy(sorted, (k) => `${domains?.[k]} ${speeds[k]}`).values()];
    const groups = alike.length > 0 && alike.length <= MOST_GROUPS ? alike : [sorted];
    const stride = powerOfTwo(largest(groups.map((group) => group.length)));
    this.leaves = Math.max(2, stride * powerOfTwo(groups.length));
    this.leafOf = new Int32Array(speeds.length).fill(-1);
    [this.leastLoad, this.leastInverse] = range(2).map(() =>
      new Float64Array(2 * this.leaves).fill(Number.POSITIVE_INFINITY),
    );
    this.firstServer = new Int32Array(2 * this.leaves).fill(speeds.length);
    this.uniform = new Uint8Array(2 * this.leaves).fill(1);
    const { leastLoad, leastInverse, firstServer, uniform } = this;
    for (const [g, group] of groups.entries()) {
      for (const [i, k] of group.entries()) {
        const leaf = this.leaves + g * stride + i;
        [this.leafOf[k], leastLoad[leaf], leastInverse[leaf], firstServer[leaf]] = [leaf, 0, 1 / speeds[k], k];
      }
    }
    for (let node = this.leaves - 1; node > 0; node--) {
      const [left, right] = [2 * node, 2 * node + 1];
      for (const list of [leastLoad, leastInverse, firstServer]) list[node] = Math.min(list[left], list[right]);
      const same =
        firstServer[right] === speeds.length || domains?.[firstServer[left]] === domains?.[firstServer[right]];
      uniform[node] = Number(domains !== undefined && uniform[left] === 1 && uniform[right] === 1 && same);
    }
  }

  add(server: number, amount: number): void {
    const { leastLoad } = this;
    this.loads[server] += amount;
    let node = this.leafOf[server];
    if (node < 0) return;
    leastLoad[node] = this.loads[server] / this.speeds[server];
    for (node >>= 1; node > 0; node >>= 1) leastLoad[node] = Math.min(leastLoad[2 * node], leastLoad[2 * node + 1]);
  }

  /** The first among equals of the `choices` that pass both tests, or −1. `admits` must be the same for a whole domain. */
  find(
    piece: number,
    choices: readonly number[],
    admits: (server: number) => boolean,
    fits: (server: number) => boolean,
  ): number {
    this.best = -1;
    this.least = Number.POSITIVE_INFINITY;
    if (choices === this.servers && choices.length > 32) this.descend(1, piece, false, admits, fits);
    else {
      for (const k of choices) {
        const load = (this.loads[k] + piece) / this.speeds[k];
        if (load >= this.least || !admits(k) || !fits(k)) continue;
        this.best = k;
        this.least = load;
      }
    }
    return this.best;
  }

  private descend(
    node: number,
    piece: number,
    admitted: boolean,
    admits: (server: number) => boolean,
    fits: (server: number) => boolean,
  ): void {
    const { leastLoad, leastInverse, firstServer } = this;
    const bound = leastLoad[node] + piece * leastInverse[node];
    const first = firstServer[node];
    if (!(bound < this.least || (bound === this.least && first < this.best))) return;
    const uniform = admitted || this.uniform[node] === 1;
    if (uniform && !admitted && !admits(first)) return;
    if (node >= this.leaves) {
      if (!fits(first)) return;
      this.best = first;
      this.least = bound;
      return;
    }
    const left = 2 * node;
    const near =
      leastLoad[left + 1] + piece * leastInverse[left + 1] < leastLoad[left] + piece * leastInverse[left]
        ? left + 1
        : left;
    this.descend(near, piece, uniform, admits, fits);
    this.descend(near ^ 1, piece, uniform, admits, fits);
  }
}
