// For a limit on delay: what each type of server adds to it at each level of traffic, if traffic could be cut at will.
import { sum } from "../../src/numeric/arrays.js";
import type { Limit } from "../../src/systems/target.js";
import { LateChances } from "../placement/bounds/tail.js";
import { dualAt, type Kind, trafficAt } from "../placement/bounds/water-filling.js";
import { sizesOf } from "../placement/sizes.js";
import type { Space } from "../placement/space.js";
import type { Traffic } from "../placement/traffic.js";

/** A server's harm is its count of requests, or its late traffic. */
export interface Curve {
  /** At most the least of harm − price × traffic, and the traffic that gives it. */
  dual(price: number): number;
  traffic(price: number): number;
}

export interface Curves {
  /** By type. */
  readonly curves: readonly Curve[];
  /** The most harm, over all servers, that keeps the limit. */
  allowed(traffic: Traffic): number;
  /** Whether writes count as traffic. Leaving them out only lowers the harm. */
  readonly withWrites: boolean;
}

/** Undefined where no formula bounds the limit, unless a guide will do. */
export function curvesFor(space: Space, kinds: readonly Kind[], limit: Limit, proven: boolean): Curves | undefined {
  const { figure, level = 0, most } = limit;
  if (figure === "bottleneckLoad") return undefined;
  if (figure === "meanResponseTime") {
    const curves = shared(kinds, (kind) => ({
      dual: (price: number) => dualAt(kind, price),
      traffic: (price: number) => trafficAt(kind, price),
    }));
    return { curves, allowed: ({ arrivals }) => most * arrivals, withWrites: true };
  }
  const { oneMean } = sizesOf(space);
  if (proven && !(space.share && oneMean)) return undefined;
  const { typical } = space;
  if (typical.readRate === 0) return undefined;
  const time = (most * typical.readRate) / sum(typical.reads);
  const points = Math.max(
    64,
    Math.min(4096, Math.floor(4e6 / sum([...new Set(kinds)].map(({ workers }) => 20 + workers)))),
  );
  return {
    curves: shared(kinds, (kind) => new LateChances(kind, time, points, figure === "waitPercentiles")),
    allowed: ({ reads, total }) => (1 - level / 100) * (proven ? sum(reads) : total),
    withWrites: !proven,
  };
}

/** Types of one speed share a curve, which remembers its last price, as a fleet may list a thousand alike servers. */
function shared(kinds: readonly Kind[], build: (kind: Kind) => Curve): Curve[] {
  const remembering = (compute: (price: number) => number): ((price: number) => number) => {
    let [last, value] = [Number.NaN, 0];
    return (price) => {
      if (price !== last) [last, value] = [price, compute(price)];
      return value;
    };
  };
  const curves = new Map(
    [...new Set(kinds)].map((kind): [Kind, Curve] => {
      const curve = build(kind);
      return [
        kind,
        { dual: remembering((price) => curve.dual(price)), traffic: remembering((price) => curve.traffic(price)) },
      ];
    }),
  );
  return kinds.map((kind) => curves.get(kind) as Curve);
}
