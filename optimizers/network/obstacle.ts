import type { TreeSystem } from "../../src/polymatroids/network.js";
import { carryDownstream } from "../../src/polymatroids/tree.js";

/** A limit on one class that no capacity of the link being sized can lift. */
export interface Obstacle {
  readonly users: number;
  /** The link that sets it, or null for the class's own access line. */
  readonly link: number | null;
  /** The most throughput that it leaves. Infinite when nothing else limits the class. */
  readonly ceiling: number;
  /** The other link on the class's path with the least capacity to spare. */
  readonly tightestLink: number | null;
}

/**
 * For each class, the tightest limit on its throughput other than the link `sized`. A user gets no more than its access
 * rate, nor than what the other users' traffic leaves of any link on its path (see docs/models/networks.md).
 */
export function findObstacles(system: TreeSystem, sized: number): Obstacle[] {
  const { links, classes, order, linkTraffic } = system;
  const spare = (link: number | null): number => (link === null ? Infinity : links[link].capacity - linkTraffic[link]);
  const tightest = carryDownstream<number | null>(system, order, null, (above, link) =>
    link !== sized && spare(link) < spare(above) ? link : above,
  );
  return classes.map(({ link, traffic, access = Infinity }, users) => {
    const tightestLink = tightest[link];
    const left = spare(tightestLink) + traffic;
    return { users, link: left < access ? tightestLink : null, ceiling: Math.min(left, access), tightestLink };
  });
}
