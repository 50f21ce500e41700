/** Maximum flow by Dinic's method, without recursion, so that paths of any length are safe. */
export class FlowNetwork {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly target: Int32Array;
  private readonly residual: Float64Array;
  private readonly level: Int32Array;
  private arcs = 0;

  constructor(nodes: number, edges: number) {
    this.first = new Int32Array(nodes).fill(-1);
    this.level = new Int32Array(nodes);
    this.next = new Int32Array(2 * edges);
    this.target = new Int32Array(2 * edges);
    this.residual = new Float64Array(2 * edges);
  }

  /** Returns the edge's handle. Of a node's edges, the one added last is tried first. */
  addEdge(from: number, to: number, capacity: number): number {
    this.addArc(from, to, capacity);
    this.addArc(to, from, 0);
    return this.arcs - 2;
  }

  private addArc(from: number, to: number, capacity: number): void {
    this.target[this.arcs] = to;
    this.residual[this.arcs] = capacity;
    this.next[this.arcs] = this.first[from];
    this.first[from] = this.arcs++;
  }

  flowOn(edge: number): number {
    return this.residual[edge ^ 1];
  }

  /** After `maximize`: whether a node is on the source's side of the minimum cut nearest to the source. */
  onSourceSide(node: number): boolean {
    return this.level[node] >= 0;
  }

  maximize(source: number, sink: number): number {
    const { next, target, residual, level } = this;
    const path = new Int32Array(level.length);
    const current = new Int32Array(level.length);
    let total = 0;
    while (this.layer(source, sink, path)) {
      current.set(this.first);
      let depth = 0;
      for (let node = source; ; node = depth === 0 ? source : target[path[depth - 1]]) {
        if (node === sink) {
          let tightest = 0;
          for (let i = 1; i < depth; i++) if (residual[path[i]] < residual[path[tightest]]) tightest = i;
          const amount = residual[path[tightest]];
          for (let i = 0; i < depth; i++) {
            residual[path[i]] -= amount;
            residual[path[i] ^ 1] += amount;
          }
          total += amount;
          depth = tightest;
          continue;
        }
        let arc = current[node];
        while (arc >= 0 && !(residual[arc] > 0 && (target[arc] === sink || level[target[arc]] === level[node] + 1)))
          arc = next[arc];
        current[node] = arc;
        if (arc >= 0) path[depth++] = arc;
        else if (depth-- === 0) break;
        else level[node] = -1;
      }
    }
    return total;
  }

  /** Breadth-first levels. The sink is open from every level, so that one phase takes paths of all lengths. */
  private layer(source: number, sink: number, queue: Int32Array): boolean {
    const { first, next, target, residual, level } = this;
    level.fill(-1);
    level[source] = 0;
    queue[0] = source;
    for (let head = 0, tail = 1; head < tail; head++) {
      const node = queue[head];
      for (let arc = first[node]; arc >= 0; arc = next[arc]) {
        if (!(residual[arc] > 0) || level[target[arc]] >= 0) continue;
        level[target[arc]] = level[node] + 1;
        if (target[arc] !== sink) queue[tail++] = target[arc];
      }
    }
    return level[sink] >= 0;
  }
}
