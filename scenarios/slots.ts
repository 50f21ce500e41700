// Which values are names, which must stay as they were typed. It is known before validation, from the keys alone.

/** A name under a key, a list of names, a name in such a list, a map whose keys are names, or anything else. */
export type Slot = "name" | "names" | "listed" | "byName" | "other";

const KEYS: Readonly<Partial<Record<Slot, readonly string[]>>> = {
  name: ["name", "zone", "group", "layer", "parent", "link", "source", "target"],
  names: ["servers", "allowed", "edges", "options", "assumptions"],
  byName: ["rates", "writeRates", "uses", "limits", "maxPerGroup", "degree", "percentiles", "waitPercentiles"],
};
const SLOTS = new Map(Object.entries(KEYS).flatMap(([slot, keys]) => keys.map((key) => [key, slot as Slot])));

/** A job that is called "zone" has a rate, not a zone. */
export function slotOfKey(map: Slot, key: string): Slot {
  return map === "byName" ? "other" : (SLOTS.get(key) ?? "other");
}

export function slotOfItem(list: Slot): Slot {
  return list === "names" || list === "listed" ? "listed" : "other";
}

export function holdsName(slot: Slot): boolean {
  return slot === "name" || slot === "listed";
}
