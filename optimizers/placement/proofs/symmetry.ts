import { groupBy, range } from "../../../src/numeric/arrays.js";
import type { Placement } from "../problem.js";
import type { Rules } from "../space.js";

/** Groups of open servers that no rule or goal tells apart. With `byCurrent`, what they hold now does so too. */
export function alikeServers(rules: Rules, byCurrent: boolean): number[][] {
  const { servers, jobs, spread, survive } = rules.problem;
  const marks: string[][] = servers.map(() => []);
  for (const [j, { current }] of jobs.entries()) {
    if (rules.choices(j) !== rules.open) for (const k of rules.choices(j)) marks[k].push(`a${j}`);
    if (byCurrent) for (const k of current) marks[k].push(`c${j}`);
  }
  const zoned = spread || survive === "zone";
  return [
    ...groupBy(rules.open, (k) =>
      [servers[k].rate, servers[k].storage, zoned && servers[k].zone, marks[k]].join(),
    ).values(),
  ];
}

const LARGEST_RELABELLED = 1000;

/** The same design, with the contents of alike servers exchanged so that more copies stay where they are now. */
export function relabelForFewerMoves(rules: Rules, placement: Placement): Placement {
  const { servers, jobs } = rules.problem;
  const label = range(servers.length);
  const held: number[][] = servers.map(() => []);
  for (const [j, set] of placement.entries()) for (const k of set) held[k].push(j);
  for (const group of alikeServers(rules, false)) {
    if (group.length > LARGEST_RELABELLED) continue;
    const position = new Map(group.map((k, i) => [k, i]));
    // The copies that stay if the contents of the i-th server go to the p-th.
    const staying = group.map((k) => {
      const row = new Int32Array(group.length);
      for (const j of held[k])
        for (const now of jobs[j].current) if (position.has(now)) row[position.get(now) as number]++;
      return row;
    });
    const target = range(group.length);
    for (let improved = true; improved; ) {
      improved = false;
      for (let a = 1; a < group.length; a++) {
        for (let b = 0; b < a; b++) {
          const [p, q] = [target[a], target[b]];
          if (staying[a][q] + staying[b][p] <= staying[a][p] + staying[b][q]) continue;
          [target[a], target[b], improved] = [q, p, true];
        }
      }
    }
    for (const [i, k] of group.entries()) label[k] = group[target[i]];
  }
  return placement.map((set) => set.map((k) => label[k]));
}
