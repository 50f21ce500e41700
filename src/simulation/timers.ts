/** One timer a server, in a tournament tree: the earliest is at hand, and setting one costs log₂ K comparisons. */
export class Timers {
  /** Infinity for a timer that is off. */
  readonly due: Float64Array;
  private readonly winner: Int32Array;

  constructor(count: number) {
    const leaves = 2 ** Math.max(1, Math.ceil(Math.log2(count)));
    this.due = new Float64Array(leaves).fill(Number.POSITIVE_INFINITY);
    this.winner = new Int32Array(2 * leaves);
    for (let k = 0; k < leaves; k++) this.winner[leaves + k] = k;
    for (let node = leaves - 1; node > 0; node--) this.winner[node] = this.winner[2 * node];
  }

  /** The server whose timer is due first. */
  get first(): number {
    return this.winner[1];
  }

  set(server: number, time: number): void {
    const { due, winner } = this;
    due[server] = time;
    let best = server;
    for (let node = due.length + server; node > 1; node >>= 1) {
      const rival = winner[node ^ 1];
      // Arithmetic in place of a branch, which the processor would guess wrong half of the time.
      best ^= (best ^ rival) & -Number(due[rival] < due[best]);
      winner[node >> 1] = best;
    }
  }

  clear(server: number): void {
    this.set(server, Number.POSITIVE_INFINITY);
  }
}
