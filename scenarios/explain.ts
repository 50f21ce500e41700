// Turns what zod found into a sentence and a fix.
import type * as z from "zod";
import { InputError, type KeyPath, LimitError } from "../src/errors.js";
import { formatCount } from "../src/text.js";
import { adviseOnKey, adviseOnMap } from "./key-advice.js";
import { quote, suggest } from "./suggest.js";
import { valueAt } from "./tree.js";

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

/** Only an error map can see the schema that refused a key or a value. */
export function adviseFromSchema(issue: z.core.$ZodRawIssue): string | undefined {
  const schema = issue.inst as z.ZodType;
  if (issue.code === "unrecognized_keys") return adviseOnKey(issue.keys[0], schema);
  return issue.code === "invalid_type" && issue.expected === "object" ? adviseOnMap(schema) : undefined;
}

export function explain(issues: readonly Issue[], parent: KeyPath, data: unknown): InputError {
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
