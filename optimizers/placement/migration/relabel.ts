// The same design under other names, so that more data stays where it is now.
import { groupBy, range } from "../../../src/numeric/arrays.js";
import { Layout } from "../local/layout.js";
import type { Placement } from "../problem.js";
import { alikeServers, jobMark } from "../proofs/symmetry.js";
import type { Space } from "../space.js";
import { burdenOf } from "./moves.js";

/** Alike servers, and alike jobs, are compared pair by pair only up to these many. */
const [MOST_SERVERS, MOST_TWINS] = [1000, 300];

export function relabelled(space: Space, placement: Placement): Layout {
  const renamed = new Layout(space, withServersMatched(space, placement));
  // Less data may yet be more moves than a budget allows.
  const layout = renamed.excess === 0 ? renamed : new Layout(space, placement);
  tradeTwins(layout);
  return layout;
}

function withServersMatched(space: Space, placement: Placement): Placement {
  const { servers, jobs } = space.problem;
  const label = range(servers.length);
  const held: number[][] = servers.map(() => []);
  for (const [j, set] of placement.entries()) for (const k of set) held[k].push(j);
  for (const group of alikeServers(space, false)) {
    if (group.length > MOST_SERVERS) continue;
    const position = new Map(group.map((k, i) => [k, i]));
    // What is saved if the contents of the i-th server go to the p-th.
    const saved = group.map((k) => {
      const row = new Float64Array(group.length);
      for (const j of held[k]) {
        for (const [slot, now] of jobs[j].current.entries()) {
          const flips = space.ordered && slot === 0 && placement[j][0] === k ? 1 : 0;
          if (position.has(now))
            row[position.get(now) as number] += burdenOf(space, { moves: 1, movedSize: jobs[j].size, flips });
        }
      }
      return row;
    });
    for (const [i, p] of bestMatching(saved).entries()) label[group[i]] = group[p];
  }
  return placement.map((set) => set.map((k) => label[k]));
}

/** For each row a column of its own, with the greatest total, by the Hungarian method. */
function bestMatching(gains: readonly Float64Array[]): number[] {
  const size = gains.length;
  const [rowPrice, columnPrice] = [new Float64Array(size), new Float64Array(size + 1)];
  const [rowOf, before] = [new Int32Array(size + 1).fill(-1), new Int32Array(size + 1)];
  for (let row = 0; row < size; row++) {
    const [slack, seen] = [new Float64Array(size + 1).fill(Number.POSITIVE_INFINITY), new Uint8Array(size + 1)];
    let column = size;
    for (rowOf[size] = row; rowOf[column] >= 0; ) {
      seen[column] = 1;
      const from = rowOf[column];
      let next = -1;
      for (let c = 0; c < size; c++) {
        if (seen[c]) continue;
        const cost = -gains[from][c] - rowPrice[from] - columnPrice[c];
        if (cost < slack[c]) [slack[c], before[c]] = [cost, column];
        // Among equals a free column ends the search, and the row's own keeps its name.
        if (
          next < 0 ||
          slack[c] < slack[next] ||
          (slack[c] === slack[next] && rowOf[c] < 0 && (rowOf[next] >= 0 || c === row))
        )
          next = c;
      }
      const step = slack[next];
      for (let c = 0; c <= size; c++) {
        if (seen[c]) [rowPrice[rowOf[c]], columnPrice[c]] = [rowPrice[rowOf[c]] + step, columnPrice[c] - step];
        else slack[c] -= step;
      }
      column = next;
    }
    for (; column !== size; column = before[column]) rowOf[column] = rowOf[before[column]];
  }
  const columns = range(size);
  for (let c = 0; c < size; c++) columns[rowOf[c]] = c;
  return columns;
}

function tradeTwins(layout: Layout): void {
  const { space, sets } = layout;
  const alike = groupBy(sets.keys(), (j) => space.weights[j]);
  const candidates = [...alike.values()].filter(({ length }) => length > 1 && length <= 10 * MOST_TWINS).flat();
  for (const twins of groupBy(candidates, (j) => jobMark(space, j, false)).values()) {
    for (let changed = twins.length <= MOST_TWINS; changed; ) {
      changed = false;
      for (const [i, a] of twins.entries()) {
        for (const b of twins.slice(0, i)) {
          if (!layout.isChanged(a, sets[a]) && !layout.isChanged(b, sets[b])) continue;
          const burden = burdenOf(space, layout);
          layout.stage(a, sets[b]);
          layout.stage(b, sets[a]);
          const better =
            burdenOf(space, layout) < burden - 1e-9 &&
            layout.excess === 0 &&
            space.suits(a, sets[b]) &&
            space.suits(b, sets[a]);
          if (better) layout.commit();
          else layout.drop();
          changed ||= better;
        }
      }
    }
  }
}
