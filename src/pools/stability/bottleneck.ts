import { range, sum } from "../../numeric/arrays.js";
import { FlowNetwork } from "../../numeric/max-flow.js";
import { type AnyPool, type Bottleneck, isRandomPool, type Pool } from "../pool.js";
import { randomBottleneck } from "./random-bottleneck.js";

/** Slack that keeps rounding in the flow from looking like an overload. It is a tenth of the stability margin. */
const SLACK = 1e-13;

/**
 * The most loaded set of servers, max Λ(S)/M(S), by Dinkelbach's iteration: a minimum cut at the current ratio
 * gives a set with a greater one, until there is none. The sets shrink, so a few flows suffice.
 */
export function findBottleneck(pool: AnyPool): Bottleneck {
  if (isRandomPool(pool)) return randomBottleneck(pool, findBottleneck);
  let best = loadOf(
    pool,
    range(pool.classes.length).filter((i) => pool.classes[i].traffic > 0),
  );
  for (;;) {
    const next = loadOf(pool, overloadedClasses(pool, best));
    if (!(next.load > best.load)) return best;
    best = next;
  }
}

function loadOf({ rates, classes }: Pool, members: number[]): Bottleneck {
  const used = new Uint8Array(rates.length);
  for (const i of members) for (const k of classes[i].servers) used[k] = 1;
  const servers = range(rates.length).filter((k) => used[k]);
  const load = members.length ? sum(members.map((i) => classes[i].traffic)) / sum(servers.map((k) => rates[k])) : 0;
  return { load, servers, classes: members };
}

function overloadedClasses({ rates, classes }: Pool, { load, servers, classes: members }: Bottleneck): number[] {
  const [source, sink] = [rates.length + members.length, rates.length + members.length + 1];
  const edges = members.reduce((total, i) => total + 1 + classes[i].servers.length, servers.length);
  const network = new FlowNetwork(sink + 1, edges);
  for (const [m, i] of members.entries()) {
    network.addEdge(source, rates.length + m, classes[i].traffic);
    for (const k of classes[i].servers) network.addEdge(rates.length + m, k, Number.POSITIVE_INFINITY);
  }
  for (const k of servers) network.addEdge(k, sink, load * (1 + SLACK) * rates[k]);
  network.maximize(source, sink);
  return members.filter((_, m) => network.onSourceSide(rates.length + m));
}
