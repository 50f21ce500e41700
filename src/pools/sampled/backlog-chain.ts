import type { Random } from "../../numeric/random.js";
import { findSet } from "../structure/incidence.js";
import { BacklogGraph, WIDE } from "./backlog-graph.js";

export { BacklogGraph };

/**
 * A Markov chain on the servers' backlogs t, whose law is ∝ exp(Σ_i λ_i min_{k∈K_i} t_k − Σ_k μ_k t_k). Under it,
 * min_{k∈e} t_k is the response time of a job on the servers e. A step draws each t_k from its conditional law,
 * and then all of t given its tree: the nesting of the connected sets of servers that lie above each level.
 * Under cancel-on-start an idle server has t_k < 0, which is minus its idle time and costs no μ_k t_k; the positive
 * part of the minimum is then the job's wait. Every field describes the state after the last `step`.
 */
export class BacklogChain {
  /** t_k. */
  readonly times: Float64Array;
  /** E[t_k | tree], which varies less than t_k. */
  readonly meanTimes: Float64Array;
  /** Each class's server of least backlog. */
  readonly lowest: Int32Array;
  /** P(server k is idle | the other backlogs). */
  readonly idle: Float64Array;
  /** M and Λ of the connected set whose lowest server is k. Given the tree, each holds a geometric number of jobs. */
  readonly setCapacity: Float64Array;
  readonly setTraffic: Float64Array;
  /** E[number of jobs | tree]. */
  meanJobs = 0;
  /** The jobs that those sets leave out: under cancel-on-start, one for each busy server. */
  inService = 0;
  private readonly parent: Int32Array;
  private readonly sets: Int32Array;

  constructor(
    private readonly graph: BacklogGraph,
    private readonly random: Random,
  ) {
    const { rates, traffic } = graph;
    this.times = rates.map((rate) => random.exponential() / rate);
    this.meanTimes = new Float64Array(rates.length);
    this.idle = new Float64Array(rates.length);
    this.setCapacity = new Float64Array(rates.length);
    this.setTraffic = new Float64Array(rates.length);
    this.parent = new Int32Array(rates.length);
    this.sets = new Int32Array(rates.length);
    this.lowest = new Int32Array(traffic.length);
    this.redrawTree();
  }

  step(): void {
    for (let k = 0; k < this.times.length; k++) this.redrawServer(k);
    this.redrawTree();
  }

  /** Adds each class's mean time, given the tree. */
  addTimes(totals: Float64Array): void {
    const { meanTimes, lowest } = this;
    for (let i = 0; i < totals.length; i++) totals[i] += meanTimes[lowest[i]];
  }

  /** The log-density of t_k is concave and piecewise linear, with a corner at each class's least other backlog. */
  private redrawServer(k: number): void {
    const { times, lowest } = this;
    const { classes, others, traffic, sorter, waiting, hasWide } = this.graph;
    const { keys, values } = sorter;
    const [from, to] = [classes.starts[k], classes.starts[k + 1]];
    let corners = 0;
    let alone = 0;
    times[k] = Number.POSITIVE_INFINITY;
    for (let pair = from; pair < to; pair++) {
      const first = others[2 * pair];
      const second = others[2 * pair + 1];
      // Picking by arithmetic avoids a branch that no processor can predict.
      const low =
        first === WIDE ? this.lowestBeside(k, second) : first + (second - first) * +(times[second] < times[first]);
      const brought = traffic[classes.items[pair]];
      if (low === k) alone += brought;
      else if (brought > 0) {
        keys[corners] = times[low];
        values[corners++] = brought;
      }
    }
    if (waiting) keys[corners] = values[corners++] = 0;
    sorter.sort(corners);
    const time = this.drawPiecewise(k, corners, alone);
    for (let pair = from; hasWide && pair < to; pair++) {
      const i = others[2 * pair + 1];
      if (others[2 * pair] === WIDE && time < times[lowest[i]]) lowest[i] = k;
    }
    times[k] = time;
  }

  /** A wide class's lowest server is kept up to date, so that only its own redraw needs a search. */
  private lowestBeside(k: number, jobClass: number): number {
    if (this.lowest[jobClass] === k) this.findLowest(jobClass);
    return this.lowest[jobClass];
  }

  private findLowest(jobClass: number): void {
    const { times } = this;
    const { starts, items } = this.graph.servers;
    let low = items[starts[jobClass]];
    for (let at = starts[jobClass] + 1; at < starts[jobClass + 1]; at++) {
      low += (items[at] - low) * +(times[items[at]] < times[low]);
    }
    this.lowest[jobClass] = low;
  }

  /** Draws by inversion from the sorted corners, where `alone` is the traffic that has no other server. */
  private drawPiecewise(k: number, corners: number, alone: number): number {
    const { heights, masses, sorter, rates, waiting } = this.graph;
    const { sortedKeys: ends, sortedValues: slopes } = sorter;
    // Piece j ends at corner j. Heights are those at the pieces' starts, against the last one.
    const rate = rates[k];
    const floor = waiting ? ends[0] : 0;
    let traffic = alone;
    let peak = 0;
    heights[corners] = 0;
    for (let j = corners - 1; j >= 0; j--) {
      traffic += slopes[j];
      slopes[j] = ends[j] > 0 ? traffic - rate : traffic;
      heights[j] = heights[j + 1] - slopes[j] * (ends[j] - (j > 0 ? ends[j - 1] : floor));
      if (heights[j] > peak) peak = heights[j];
    }
    const atFloor = Math.exp(heights[0] - peak);
    let density = atFloor;
    // Under cancel-on-start the first piece has no lower end.
    let total = waiting ? atFloor / traffic : 0;
    let idle = atFloor / rate;
    for (let j = 0; j < corners; j++) {
      const width = ends[j] - (j > 0 ? ends[j - 1] : floor);
      const rise = slopes[j] * width;
      if (Math.abs(rise) < 0.1 && density > 1e-200) {
        // The series of (e^x − 1)/x, good to 2e-9 here: it is faster than exp and cancels nothing.
        const mean = 1 + rise * (1 / 2 + rise * (1 / 6 + rise * (1 / 24 + rise * (1 / 120))));
        total += density * width * mean;
        density *= 1 + rise * mean;
      } else {
        const next = Math.exp(heights[j + 1] - peak);
        if (rise !== 0) total += (next - density) / slopes[j];
        density = next;
      }
      masses[j] = total;
      if (waiting && ends[j] <= 0) idle = total;
    }
    total += density / (rate - alone);
    this.idle[k] = idle / total;

    const pick = this.random.uniform() * total;
    let piece = 0;
    while (piece < corners && masses[piece] <= pick) piece++;
    const start = piece > 0 ? ends[piece - 1] : 0;
    if (piece === corners) return start + this.random.exponential() / (rate - alone);
    if (waiting && piece === 0) return floor - this.random.exponential() / traffic;
    const width = ends[piece] - start;
    const steepness = Math.abs(slopes[piece]);
    const uniform = this.random.uniform();
    const offset = steepness > 0 ? -Math.log1p(uniform * Math.expm1(-steepness * width)) / steepness : uniform * width;
    return slopes[piece] > 0 ? ends[piece] - offset : start + offset;
  }

  /** Given the tree, a set's lowest server lies an independent Exp(gap) above that of the enclosing set. */
  private redrawTree(): void {
    const { times, meanTimes, lowest, parent, sets, setCapacity, setTraffic } = this;
    const { rates, traffic, servers, classes, sorter } = this.graph;
    const count = times.length;
    for (let k = 0; k < count; k++) {
      sorter.keys[k] = times[k];
      sorter.values[k] = k;
      sets[k] = k;
      parent[k] = -1;
    }
    sorter.sort(count);
    const order = sorter.sortedValues;
    const { starts, items } = servers;
    let idlers = 0;
    while (idlers < count && sorter.sortedKeys[idlers] < 0) idlers++;
    // Servers join from the top. A class is complete when its last server has joined.
    setTraffic.fill(0);
    for (let i = 0; i < lowest.length; i++) {
      this.findLowest(i);
      setTraffic[lowest[i]] += traffic[i];
    }
    for (let rank = count - 1, apart = 0; rank >= idlers; rank--, apart++) {
      const k = order[rank] | 0;
      let capacity = rates[k];
      let confined = setTraffic[k];
      // `apart` counts the sets above that k has not joined. In a dense pool it soon reaches 0.
      for (let pair = classes.starts[k]; apart > 0 && pair < classes.starts[k + 1]; pair++) {
        const i = classes.items[pair];
        if (lowest[i] !== k) continue;
        for (let at = starts[i]; at < starts[i + 1]; at++) {
          const root = findSet(sets, items[at]);
          if (root === k) continue;
          apart--;
          sets[root] = k;
          parent[root] = k;
          capacity += setCapacity[root];
          confined += setTraffic[root];
        }
      }
      setCapacity[k] = capacity;
      setTraffic[k] = confined;
    }
    this.inService = this.graph.waiting ? count - idlers : 0;
    let meanJobs = this.inService;
    for (let rank = idlers; rank < count; rank++) {
      const k = order[rank] | 0;
      const stay = 1 / (setCapacity[k] - setTraffic[k]);
      const below = parent[k];
      meanTimes[k] = (below < 0 ? 0 : meanTimes[below]) + stay;
      times[k] = (below < 0 ? 0 : times[below]) + stay * this.random.exponential();
      meanJobs += setTraffic[k] * stay;
    }
    this.meanJobs = meanJobs;
    this.redrawIdle(order, idlers);
  }

  /** Given their order, each idle server lies Exp(the traffic that touches it or a lower one) below the next. */
  private redrawIdle(order: Float64Array, idlers: number): void {
    const { times } = this;
    for (let rank = 0, touching = 0; rank < idlers; rank++) {
      const k = order[rank] | 0;
      touching += this.setTraffic[k];
      times[k] = -this.random.exponential() / touching;
      this.meanTimes[k] = this.setTraffic[k] = 0;
    }
    for (let rank = idlers - 2; rank >= 0; rank--) times[order[rank] | 0] += times[order[rank + 1] | 0];
  }
}
