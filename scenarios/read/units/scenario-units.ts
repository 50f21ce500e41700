// The last step of loading: every size and time becomes a plain number, on one scale over tables and scenario.
import { InputError, type KeyPath } from "../../../src/errors.js";
import { plural } from "../../../src/text.js";
import type { Warn } from "../../source.js";
import { isTree, listAt, rootsOf, setKey, type Tree, valueAt } from "../../tree.js";
import { readNumber } from "../numbers.js";
import { splitAmount } from "./amount.js";
import type { Clock } from "./clock.js";
import { bytesIn, Size } from "./size.js";
import { timeUnitOf } from "./time.js";

/** The keys that may carry a unit. Each name under `resources` is a scale of its own. */
export const UNIT_KEYS = {
  sizes: { servers: ["storage", "reserved"], jobs: ["size"], optimize: ["maxMovedSize"] },
  resources: { servers: "limits", jobs: "uses" },
  times: ["work", "writeWork"],
  tails: ["percentiles", "waitPercentiles"],
} as const;

/** `path` is made on demand, as there may be a million values. */
type Visit = (holder: Tree, key: string, path: () => KeyPath) => void;

interface Scale {
  readonly headerUnits: Set<number>;
  /** The first size with a unit, the first with one in its cell, and the first with none. */
  marked?: KeyPath;
  own?: KeyPath;
  bare?: KeyPath;
  /** The first size that may yield. */
  spare?: KeyPath;
}

export function settleTimes(scenario: Tree, clock: Clock): void {
  const settle: Visit = (holder, key, path) => {
    const amount = typeof holder[key] === "string" ? splitAmount(holder[key]) : undefined;
    const unit = amount && timeUnitOf(amount.unit);
    if (amount && unit) holder[key] = at([...path(), key], () => clock.time(readNumber(amount.figure), unit));
  };
  eachEntry(scenario, "jobs", (job, path) => {
    for (const key of UNIT_KEYS.times) settle(job, key, path);
  });
  eachEntry(scenario, "target", (target, path) => {
    settle(target, "meanResponseTime", path);
    for (const key of UNIT_KEYS.tails) {
      const levels = target[key];
      if (isTree(levels)) for (const level of Object.keys(levels)) settle(levels, level, () => [...path(), key]);
    }
  });
  if (clock.unit) scenario.timeUnit ??= clock.unit;
}

export function settleSizes(scenario: Tree, locate: (path: KeyPath) => string, warn: Warn): void {
  const declared = scenario.sizeUnit === "bytes";
  const scales = new Map<string | undefined, Scale>();
  eachSize(scenario, (resource) => {
    const scale = scales.get(resource) ?? { headerUnits: new Set() };
    scales.set(resource, scale);
    return (holder, key, path) => note(scale, holder, key, path);
  });
  const inBytes = new Set<string | undefined>();
  for (const [resource, { headerUnits, marked, own, bare, spare }] of scales) {
    const bareAreBytes = declared && resource === undefined;
    if (own || headerUnits.size > 1 || bareAreBytes || (headerUnits.has(1) && !bare)) inBytes.add(resource);
    if (!marked || !bare || bareAreBytes) continue;
    if (spare && inBytes.has(resource)) {
      warn(
        `${locate(spare)}: This size has a unit, but that at ${locate(bare)} has none. So the column is still ignored.`,
      );
      dropSpare(scenario, resource);
      settleSizes(scenario, locate, warn);
      return;
    }
    const mix = `This size has no unit, but that at ${locate(own ?? marked)} has one`;
    if (!inBytes.has(resource)) warn(`${locate(bare)}: ${mix}. Both are taken as they stand; see that they agree.`);
    else throw new InputError(`${mix}.`, 'Give it a unit, as in "500 GB", or its column one, as in "size (GB)".', bare);
  }
  if (![...scales.values()].some(({ marked }) => marked)) return;
  eachSize(scenario, (resource) => (holder, key) => {
    const size = holder[key];
    if (size instanceof Size) setKey(holder, key, inBytes.has(resource) ? size.valueOf() : size.figure);
  });
  if (!inBytes.has(undefined) || declared) return;
  scenario.sizeUnit ??= "bytes";
  const unsized = listAt(scenario, ["jobs"]).filter((job) => valueAt(job, ["size"]) === undefined).length;
  if (unsized > 0)
    warn(`${locate(["jobs"])}: sizes are in bytes, so the ${plural(unsized, "job")} with no size took 1 byte each.`);
}

function dropSpare(scenario: Tree, resource: string | undefined): void {
  eachSize(scenario, (other) => (holder, key) => {
    const size = holder[key];
    if (other === resource && size instanceof Size && size.mayYield) delete holder[key];
  });
}

function note(scale: Scale, holder: Tree, key: string, path: () => KeyPath): void {
  const given = holder[key];
  const amount = typeof given === "string" ? splitAmount(given) : undefined;
  const unit = amount && bytesIn(amount.unit);
  if (amount && unit)
    setKey(
      holder,
      key,
      new Size(
        at(path(), () => readNumber(amount.figure)),
        unit,
        "cell",
      ),
    );
  const size = holder[key];
  // Nothing is the same in every unit.
  if (typeof size === "number" && size !== 0) scale.bare ??= path();
  if (!(size instanceof Size)) return;
  scale.marked ??= path();
  if (size.mayYield) scale.spare ??= path();
  if (size.from === "cell") scale.own ??= path();
  else scale.headerUnits.add(size.unit);
}

function eachSize(scenario: Tree, visitorFor: (resource?: string) => Visit): void {
  const visit = visitorFor();
  for (const [list, keys] of Object.entries(UNIT_KEYS.sizes)) {
    const under = valueAt(UNIT_KEYS.resources, [list]) as string | undefined;
    eachEntry(scenario, list, (entry, path) => {
      for (const key of keys) if (entry[key] !== undefined) visit(entry, key, () => [...path(), key]);
      const amounts = under && entry[under];
      if (!under || !isTree(amounts)) return;
      for (const name of Object.keys(amounts)) visitorFor(name)(amounts, name, () => [...path(), under, name]);
    });
  }
}

/** Visits each entry of a list, or the map itself, in the scenario and in its candidates. */
function eachEntry(scenario: Tree, key: string, visit: (entry: Tree, path: () => KeyPath) => void): void {
  for (const root of rootsOf(scenario)) {
    const value = valueAt(scenario, [...root, key]);
    if (Array.isArray(value)) {
      for (let i = 0; i < value.length; i++) if (isTree(value[i])) visit(value[i], () => [...root, key, i]);
    } else if (isTree(value)) visit(value, () => [...root, key]);
  }
}

function at(path: KeyPath, read: () => number): number {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.at(path) : error;
  }
}
