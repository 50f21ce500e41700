import { checkServers, type PullingServers } from "./strategy.js";

/** The servers that share one speed. */
export interface SpeedGroup {
  readonly speed: number;
  readonly count: number;
}

/** Pulling servers by speed alone, since their order on the ring changes no steady figure. */
export interface Ring {
  readonly servers: number;
  /** Slowest first. */
  readonly groups: readonly SpeedGroup[];
  readonly slowest: number;
  readonly fastest: number;
}

export function equalRing(servers: number, speed = 1): Ring {
  return { servers, groups: [{ speed, count: servers }], slowest: speed, fastest: speed };
}

export function ringOf(given: PullingServers): Ring {
  checkServers(given);
  const { servers, speeds } = given;
  if (!speeds) return equalRing(servers);
  const counts = new Map<number, number>();
  for (const speed of speeds) counts.set(speed, (counts.get(speed) ?? 0) + 1);
  const groups = Array.from(counts, ([speed, count]) => ({ speed, count })).sort((a, b) => a.speed - b.speed);
  return { servers, groups, slowest: groups[0].speed, fastest: groups[groups.length - 1].speed };
}

export function isEqual({ groups }: Ring): boolean {
  return groups.length === 1;
}

/** T stays below this, because in the long run every server finishes as many jobs as the slowest. */
export function capacityOf({ servers, slowest }: Ring, top: number): number {
  return servers * slowest * top;
}

/** The rate far ahead must stay below this, or the fastest server outruns the slowest. */
export function rateCeiling({ slowest, fastest }: Ring, behind: number): number {
  return behind * (slowest / fastest);
}
