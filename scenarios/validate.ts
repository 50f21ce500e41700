import * as z from "zod";
import { InputError } from "../src/errors.js";
import { adviseFromSchema, explain } from "./explain.js";
import { nonNegative } from "./fields.js";
import { shapeOf } from "./key-advice.js";
import { INPUT_LIMITS } from "./limits.js";
import { poolSchema } from "./pool/schema.js";
import { type Scenario, scenarioSchema } from "./schema.js";
import { type Slot, slotOfKey } from "./slots.js";
import { isTree, type Tree, valueAt } from "./tree.js";

/** Past this many lists and maps, compiling the schema pays. */
const MANY_VALUES = 5_000;
let compiled: typeof scenarioSchema | undefined;

/** Checks data against the schema, without copying it, and throws the fault that a person should fix first. */
export function validate(data: Tree): Scenario {
  const found: Survey = { values: 0, protoHolders: [] };
  survey(data, "other", found);
  if (found.values > MANY_VALUES) compiled ??= z.compile(scenarioSchema);
  check(withoutSoundRates(data));
  // Zod passes over the key `__proto__`, which may be a job's name, so its value is checked under a stand-in.
  for (const holder of found.protoHolders) holder[STAND_IN] = valueAt(holder, ["__proto__"]);
  try {
    if (found.protoHolders.length > 0) check(withoutSoundRates(data));
  } catch (error) {
    const restore = (step: string | number): string | number => (step === STAND_IN ? "__proto__" : step);
    throw error instanceof InputError ? error.at(error.path.map(restore)) : error;
  } finally {
    for (const holder of found.protoHolders) delete holder[STAND_IN];
  }
  return data as Scenario;
}

/** Too long to be a name. */
const STAND_IN = "_".repeat(INPUT_LIMITS.nameLength + 1);

interface Survey {
  values: number;
  readonly protoHolders: Tree[];
}

function survey(tree: Tree, slot: Slot, found: Survey): void {
  found.values++;
  if (Array.isArray(tree)) {
    for (const item of tree) if (isTree(item)) survey(item, "other", found);
  } else if (slot !== "byName") {
    for (const key in tree) if (isTree(tree[key])) survey(tree[key], slotOfKey(slot, key), found);
  } else if (Object.hasOwn(tree, "__proto__")) found.protoHolders.push(tree);
}

/** Zod copies each map that it checks, and profiles may hold millions of rates, so only faulty maps are left to it. */
function withoutSoundRates(data: Tree): Tree {
  if (!Array.isArray(data.profiles)) return data;
  const rate = z.compile(nonNegative);
  const isSound = (map: unknown): boolean =>
    isTree(map) && !Array.isArray(map) && Object.keys(map).every((job) => z.validate(rate, map[job]));
  const thin = (profile: Tree): Tree =>
    Object.fromEntries(Object.entries(profile).map(([key, value]) => [key, isSound(value) ? {} : value]));
  return { ...data, profiles: data.profiles.map((one) => (isTree(one) && !Array.isArray(one) ? thin(one) : one)) };
}

function check(data: Tree): void {
  if (compiled && z.validate(compiled, data)) return;
  const { error } = scenarioSchema.safeParse(data, { error: adviseFromSchema });
  if (error) throw explain(error.issues, [], data);
}

/** What is wrong with a value under a key of a server or a job, if anything. */
export function entryKeyCheck(list: string, key: string): (value: unknown) => InputError | undefined {
  const schema = shapeOf(shapeOf(poolSchema)[list])[key];
  return (value) => {
    if (z.validate(schema, value)) return undefined;
    return explain(z.safeParse(schema, value, { error: adviseFromSchema }).error?.issues ?? [], [], value);
  };
}
