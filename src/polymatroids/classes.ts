import { requireInteger, requireNonNegative } from "../checks.js";
import { InputError, LimitError } from "../errors.js";
import { groupBy, range, sum } from "../numeric/arrays.js";
import { formatCount, listNames, plural } from "../text.js";
import { countStates, describeStates, MAX_POLYMATROID_STATES } from "./states.js";

/** Exchangeable members, such as subscribers on one plan. */
export interface MemberClass {
  /** n_k, 1 or more. */
  readonly count: number;
  /** ϱ_k: the traffic of one member, 0 or more. */
  readonly traffic: number;
  /** Used in messages only. */
  readonly name?: string;
}

/** Given classes whose members are exchangeable with each other. */
export interface MergedClass extends MemberClass {
  /** Their positions among the given classes. */
  readonly sources: readonly number[];
}

/** What the rank function sees of a class. Classes in one place with equal reach and traffic are exchangeable. */
export interface Standing {
  readonly place: number;
  /** The rank of one member alone. */
  readonly reach: number;
}

const GROUPS_NAMED = 3;

export function checkClasses(classes: readonly MemberClass[]): void {
  if (!(classes?.length > 0)) throw new InputError("There are no classes.", "Give one or more.", ["classes"]);
  for (const [k, { count, traffic }] of classes.entries()) {
    requireInteger(count, 1, Number.MAX_SAFE_INTEGER, ["classes", k, "count"]);
    requireNonNegative(traffic, ["classes", k, "traffic"]);
  }
}

export function totalTraffic(classes: readonly MemberClass[]): number {
  return sum(classes.map(({ count, traffic }) => count * traffic));
}

export function mergeExchangeable(
  classes: readonly MemberClass[],
  standingOf: (k: number) => Standing,
): (MergedClass & Standing)[] {
  const alike = groupBy(range(classes.length), (k) => {
    const { place, reach } = standingOf(k);
    return `${place} ${reach} ${classes[k].traffic}`;
  });
  return [...alike.values()].map((sources) => {
    const { traffic, name = `classes[${sources[0]}]` } = classes[sources[0]];
    const { place, reach } = standingOf(sources[0]);
    // Members with no traffic are never active, so one of them shows what any would get.
    const count = traffic === 0 ? 1 : sum(sources.map((k) => classes[k].count));
    return { place, reach, name, count, traffic, sources };
  });
}

/** Runs of like classes whose merging would bring the states within the limit, or as near to it as merging can. */
function planMerges<Class extends MemberClass & Standing>(classes: readonly Class[]): Class[][] {
  const sorted = classes.toSorted((a, b) => a.place - b.place || a.reach - b.reach || a.traffic - b.traffic);
  const apart = (a: number, b: number): number => (a === b ? 0 : Math.abs(a - b) / Math.max(a, b));
  const gaps = range(sorted.length - 1)
    .filter((i) => sorted[i].place === sorted[i + 1].place)
    .map((i) => ({
      i,
      size: apart(sorted[i].reach, sorted[i + 1].reach) + apart(sorted[i].traffic, sorted[i + 1].traffic),
    }))
    .sort((a, b) => a.size - b.size);
  // Each run is known at both its ends: the other end, and the run's members.
  const otherEnd = range(sorted.length);
  const members = sorted.map(({ count }) => count);
  let excess = sum(members.map(Math.log1p)) - Math.log(MAX_POLYMATROID_STATES);
  for (const { i } of gaps) {
    if (excess <= 0) break;
    const [first, last, joined] = [otherEnd[i], otherEnd[i + 1], members[i] + members[i + 1]];
    excess += Math.log1p(joined) - Math.log1p(members[i]) - Math.log1p(members[i + 1]);
    [otherEnd[first], otherEnd[last], members[first], members[last]] = [last, first, joined, joined];
  }
  const runs: Class[][] = [];
  for (let first = 0; first < sorted.length; first = otherEnd[first] + 1)
    runs.push(sorted.slice(first, otherEnd[first] + 1));
  return runs;
}

/** Refuses classes that make too many states, and names those to merge. `alike` says what merged classes share. */
export function requireFewStates(classes: readonly (MemberClass & Standing)[], alike: string): void {
  const counts = classes.map(({ count }) => count);
  if (countStates(counts) <= MAX_POLYMATROID_STATES) return;
  const runs = planMerges(classes);
  const left = runs.map((run) => sum(run.map(({ count }) => count)));
  const merges = runs.filter((run) => run.length > 1).sort((a, b) => b.length - a.length);
  const named = merges.slice(0, GROUPS_NAMED).map((run) =>
    listNames(
      run.map(({ name }) => `"${name}"`),
      5,
    ),
  );
  if (merges.length > GROUPS_NAMED) named.push(plural(merges.length - GROUPS_NAMED, "more group"));
  const advice = [
    merges.length > 0 && `To merge like classes, give each of these groups one ${alike}: ${named.join("; ")}.`,
    merges.length > 0 && `That leaves ${describeStates(left)} states.`,
    countStates(left) > MAX_POLYMATROID_STATES &&
      "No merge is enough, so model fewer members, or leave out a limit that classes share but seldom fill.",
  ];
  throw new LimitError(
    `These classes make ${describeStates(counts)} states, and the limit is ${formatCount(MAX_POLYMATROID_STATES)}: ` +
      "each class multiplies the states by its count plus 1.",
    advice.filter(Boolean).join(" "),
    ["classes"],
  );
}
