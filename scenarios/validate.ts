import * as z from "zod";
import { InputError, type KeyPath, LimitError } from "../src/errors.js";
import { formatCount } from "../src/text.js";
import { adviseOnKey, adviseOnMap, shapeOf } from "./key-advice.js";
import { INPUT_LIMITS } from "./limits.js";
import { poolSchema } from "./pool/schema.js";
import { type Scenario, scenarioSchema } from "./schema.js";
import { quote, suggest } from "./suggest.js";
import { isTree, type Tree, valueAt } from "./tree.js";

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "a map of keys",
  record: "a map of keys",
};

/** Past this many values, compiling the schema pays. */
const MANY_VALUES = 20_000;
let compiled: typeof scenarioSchema | undefined;

/** Checks data against the schema, without copying it, and throws the fault that a person should fix first. */
export function validate(data: Tree): Scenario {
  const found: Survey = { values: 0, protoHolders: [] };
  survey(data, found);
  if (found.values > MANY_VALUES) compiled ??= z.compile(scenarioSchema);
  check(data);
  // Zod passes over the key `__proto__`, which may be a job's name, so its value is checked under a stand-in.
  for (const holder of found.protoHolders) holder[STAND_IN] = valueAt(holder, ["__proto__"]);
  try {
    if (found.protoHolders.length > 0) check(data);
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

function survey(tree: Tree, found: Survey): void {
  if (Object.hasOwn(tree, "__proto__")) found.protoHolders.push(tree);
  const values = Array.isArray(tree) ? tree : Object.values(tree);
  found.values += values.length;
  for (const value of values) if (isTree(value)) survey(value, found);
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

/** Only an error map can see the schema that refused a key or a value. */
function adviseFromSchema(issue: z.core.$ZodRawIssue): string | undefined {
  const schema = issue.inst as z.ZodType;
  if (issue.code === "unrecognized_keys") return adviseOnKey(issue.keys[0], schema);
  return issue.code === "invalid_type" && issue.expected === "object" ? adviseOnMap(schema) : undefined;
}

function explain(issues: readonly Issue[], parent: KeyPath, data: unknown): InputError {
  // A misspelt key also makes the intended one missing, and is the better thing to report.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...parent, ...(issue.path as KeyPath)];
  const value = valueAt(data, path);
  const got = value === undefined ? `The key "${path.at(-1)}" is missing.` : `Got ${quote(value)}.`;
  const choose = (choices: readonly unknown[]): InputError =>
    new InputError(got, suggest(typeof value === "string" ? value : "", choices.map(String)), path);

  switch (issue.code) {
    case "unrecognized_keys":
      return new InputError(`Unknown key ${quote(issue.keys[0])}.`, issue.message, [...path, issue.keys[0]]);
    case "invalid_type":
      if (issue.expected === "object") return new InputError(got, issue.message, path);
      return new InputError(got, `Give ${KINDS[issue.expected] ?? issue.expected}${typeHint(issue, value)}.`, path);
    case "invalid_value":
      if (path.join() !== "version") return choose(issue.values);
      return new InputError(got, "This release reads version 1: write that, or upgrade Poolwright.", path);
    case "too_small":
      if (issue.origin === "string") return new InputError("The name is empty.", "Give a name.", path);
      if (issue.origin === "array")
        return new InputError("The list is too short.", `Give ${issue.minimum} or more.`, path);
      return new InputError(
        got,
        `Give ${issue.inclusive ? `${issue.minimum} or more` : `more than ${issue.minimum}`}.`,
        path,
      );
    case "too_big": {
      const most = Number(issue.maximum) < 1e21 ? formatCount(Number(issue.maximum)) : issue.maximum;
      if (typeof value !== "number") return new LimitError("It is too long.", `Keep its length to ${most}.`, path);
      return new InputError(got, `Give ${issue.inclusive ? "at most" : "less than"} ${most}.`, path);
    }
    case "invalid_union": {
      if ("options" in issue && issue.options) return choose(issue.options);
      const wrongKind = ([{ code, path: inner }]: Issue[]): boolean =>
        (code === "invalid_type" || code === "invalid_value") && inner.length === 0;
      const meant = issue.errors.find((branch) => !wrongKind(branch));
      if (meant) return explain(meant, path, data);
      const kinds = issue.errors.map(([first]) =>
        first.code === "invalid_value"
          ? first.values.map(quote).join(" or ")
          : KINDS[(first as z.core.$ZodIssueInvalidType).expected],
      );
      return new InputError(got, `Give ${kinds.join(" or ")}.`, path);
    }
    default:
      return new InputError(got, issue.message, path);
  }
}

function typeHint({ expected }: z.core.$ZodIssueInvalidType, value: unknown): string {
  if (typeof value !== "string") return "";
  if (expected === "array") return ", in square brackets";
  return expected === "number" ? " such as 0.8 or 1200, with a decimal point and no quotes, unit or separator" : "";
}
