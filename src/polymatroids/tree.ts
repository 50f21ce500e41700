import { requireInteger, requirePositive } from "../checks.js";
import { InputError } from "../errors.js";
import { groupBy, range, sum } from "../numeric/arrays.js";
import { formatCount } from "../text.js";
import { checkClasses, type MemberClass } from "./classes.js";

export interface Link {
  readonly capacity: number;
  /** The position of the next link upstream. A root has none. */
  readonly parent?: number;
  /** Used in messages only. */
  readonly name?: string;
}

/** Users whose traffic crosses their own access line, then a link and every link upstream of it. */
export interface UserClass extends MemberClass {
  readonly link: number;
  /** The capacity of each user's own line. Without it, only the links limit a user. */
  readonly access?: number;
}

/** A tree of links, or several. */
export interface Network {
  readonly links: readonly Link[];
  readonly classes: readonly UserClass[];
}

const CYCLE_LINKS_NAMED = 8;

function checkNetwork({ links, classes }: Network): void {
  if (!(links?.length > 0)) throw new InputError("There are no links.", "Give one or more.", ["links"]);
  for (const [i, { capacity, parent }] of links.entries()) {
    requirePositive(capacity, ["links", i, "capacity"]);
    if (parent !== undefined) requireInteger(parent, 0, links.length - 1, ["links", i, "parent"]);
  }
  checkClasses(classes);
  for (const [k, { link, access }] of classes.entries()) {
    requireInteger(link, 0, links.length - 1, ["classes", k, "link"]);
    if (access !== undefined) requirePositive(access, ["classes", k, "access"]);
  }
}

/** The links in an order that puts each after its parent. It checks the network, and refuses a cycle. */
export function linksTopDown(network: Network): number[] {
  checkNetwork(network);
  const { links } = network;
  const children = groupBy(range(links.length), (i) => links[i].parent);
  const order = children.get(undefined) ?? [];
  for (const link of order) for (const child of children.get(link) ?? []) order.push(child);
  if (order.length < links.length) refuseCycle(links, new Set(order));
  return order;
}

/** From a link that leads to no root, the parents run into a cycle. */
function refuseCycle(links: readonly Link[], rooted: ReadonlySet<number>): never {
  const walked = new Set<number>();
  let link = links.findIndex((_, i) => !rooted.has(i));
  for (; !walked.has(link); link = links[link].parent ?? link) walked.add(link);
  const path = [...walked];
  const names = path.slice(path.indexOf(link)).map((i) => links[i].name ?? `links[${i}]`);
  const more = names.length - CYCLE_LINKS_NAMED;
  const shown = more > 0 ? [...names.slice(0, CYCLE_LINKS_NAMED), `${formatCount(more)} more`] : names;
  const problem = `The links form a cycle: ${[...shown, names[0]].join(" → ")}.`;
  throw new InputError(problem, "Leave out the parent of the link that is the root.", ["links", link, "parent"]);
}

/** For each link, the sum of `amountOf` over the classes that cross it. `passOn` may cut what a link hands upstream. */
export function sumUpstream(
  { links, classes }: Network,
  order: readonly number[],
  amountOf: (users: UserClass) => number,
  passOn = (amount: number, _link: number): number => amount,
): number[] {
  const terms = links.map((): number[] => []);
  for (const users of classes) terms[users.link].push(amountOf(users));
  const totals = links.map(() => 0);
  for (const link of order.toReversed()) {
    totals[link] = sum(terms[link]);
    const { parent } = links[link];
    if (parent !== undefined) terms[parent].push(passOn(totals[link], link));
  }
  return totals;
}

/** For each link, a value that `step` makes from its parent's. Roots get `start` for that. */
export function carryDownstream<Value>(
  { links }: Network,
  order: readonly number[],
  start: Value,
  step: (above: Value, link: number) => Value,
): Value[] {
  const values = links.map(() => start);
  for (const link of order) {
    const { parent } = links[link];
    values[link] = step(parent === undefined ? start : values[parent], link);
  }
  return values;
}
