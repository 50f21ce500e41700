import { LimitError } from "../errors.js";
import { groupBy, largest, sum } from "../numeric/arrays.js";
import { formatCount } from "../text.js";
import { type MergedClass, mergeExchangeable, requireFewStates, type Standing } from "./classes.js";
import { treeRank } from "./rank-functions.js";
import { countStates, MAX_POLYMATROID_STATES, tabulateRank } from "./states.js";
import { type BoundOptions, measure, type Part, type PolymatroidMetrics, type SharedSystem } from "./system.js";
import { carryDownstream, linksTopDown, type Network, sumUpstream } from "./tree.js";

export interface TreeSystem extends SharedSystem, Network {
  readonly classes: Network["classes"];
  /** The links, each after its parent. */
  readonly order: readonly number[];
  readonly linkTraffic: readonly number[];
  /** Whether each link ever holds a user back. One does not if a link upstream is no wider, or if it cannot be filled. */
  readonly constrains: readonly boolean[];
  /** The most that the users below each link could send through it together, if it were no wider than it is. */
  readonly demands: readonly number[];
}

/** Over all the independent trees of a forest, which are evaluated one after another. */
const MAX_FOREST_STATES = 5 * MAX_POLYMATROID_STATES;
const NO_LINK = -1;

/** Checks a network and finds its loads, at any size. Its states are counted only when they are needed. */
export function prepareNetwork(network: Network): TreeSystem {
  const order = linksTopDown(network);
  const { links, classes } = network;
  const linkTraffic = sumUpstream(network, order, ({ count, traffic }) => count * traffic);
  const load = Math.max(
    largest(links.map(({ capacity }, i) => linkTraffic[i] / capacity)),
    largest(classes.map(({ traffic, access }) => (access === undefined ? 0 : traffic / access))),
  );
  const narrowest = carryDownstream(network, order, Infinity, (above, link) => Math.min(above, links[link].capacity));
  const narrows = links.map(({ capacity, parent }) => parent === undefined || capacity < narrowest[parent]);
  const reachOf = ({ link, access = Infinity }: Network["classes"][number]): number =>
    Math.min(access, narrowest[link]);
  const demands = sumUpstream(
    network,
    order,
    (users) => (users.traffic === 0 ? 1 : users.count) * reachOf(users),
    (demand, link) => (narrows[link] ? Math.min(demand, links[link].capacity) : demand),
  );
  const constrains = links.map(({ capacity }, i) => narrows[i] && demands[i] > capacity);

  let parts: Part[] | undefined;
  const split = (): Part[] => {
    const nearest = carryDownstream(network, order, NO_LINK, (above, link) => (constrains[link] ? link : above));
    const merged = mergeExchangeable(classes, (k) => ({ place: nearest[classes[k].link], reach: reachOf(classes[k]) }));
    return splitIntoParts(network, order, nearest, merged);
  };
  return { links, classes, order, load, linkTraffic, constrains, demands, parts: () => (parts ??= split()) };
}

/** One part for each tree of constraining links. `nearest` is the first such link at or upstream of each link. */
function splitIntoParts(
  network: Network,
  order: readonly number[],
  nearest: readonly number[],
  merged: readonly (MergedClass & Standing)[],
): Part[] {
  const roots = carryDownstream(network, order, NO_LINK, (above, link) => (above === NO_LINK ? nearest[link] : above));
  const trees = groupBy(merged, ({ place }) => roots[place] ?? NO_LINK);
  const loners = trees.get(NO_LINK) ?? [];
  trees.delete(NO_LINK);
  for (const classes of trees.values()) requireFewStates(classes, "access rate and traffic");
  const states = sum([...trees.values()].map((classes) => countStates(classes.map(({ count }) => count))));
  if (states > MAX_FOREST_STATES) {
    const problem = `The independent trees make ${formatCount(states)} states in all, and the limit is ${formatCount(MAX_FOREST_STATES)}.`;
    throw new LimitError(problem, "Evaluate them one at a time, or merge like classes.", ["classes"]);
  }
  return [
    // A user whom no shared link holds back is a queue of its own.
    ...loners.map((users) => ({
      classes: [{ ...users, count: 1 }],
      copies: users.count,
      ranks: () => Float64Array.of(0, users.reach),
    })),
    ...[...trees.values()].map((classes) => ({
      classes,
      copies: 1,
      ranks: () =>
        tabulateRank(
          classes.map(({ count }) => count),
          treeRank(cutOut(network, nearest, classes)),
        ),
    })),
  ];
}

/** The network of these merged classes, with only the constraining links that they cross. */
function cutOut({ links }: Network, nearest: readonly number[], classes: readonly (MergedClass & Standing)[]): Network {
  const kept = [...new Set(classes.map(({ place }) => place))];
  const keptLinks = [];
  for (const link of kept) {
    const { capacity, parent } = links[link];
    const above = parent === undefined ? NO_LINK : nearest[parent];
    if (above !== NO_LINK && !kept.includes(above)) kept.push(above);
    keptLinks.push({ capacity, parent: above === NO_LINK ? undefined : kept.indexOf(above) });
  }
  const users = classes.map(({ count, traffic, place, reach }) => ({
    count,
    traffic,
    link: kept.indexOf(place),
    access: reach,
  }));
  return { links: keptLinks, classes: users };
}

/**
 * Balanced fairness in a tree network or a forest. Exchangeable users are merged, and idle links left out.
 *
 * @param network The links, and the classes of users with the position of their link.
 * @param options A `tolerance` on every rank, which asks for bounds.
 * @example
 * const network = { links: [{ capacity: 60 }], classes: [{ count: 30, link: 0, access: 8, traffic: 1 }] };
 * const metrics = evaluateNetwork(network);
 * if (metrics.stable) console.log(metrics.classes[0].throughput);
 */
export function evaluateNetwork(network: Network, options?: BoundOptions): PolymatroidMetrics {
  return measure(prepareNetwork(network), options);
}
