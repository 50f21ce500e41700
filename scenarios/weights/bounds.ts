// The bounds on a job's shares: those that it gives, and those that `allowed` sets.
import type { ShareOption } from "../../optimizers/weights/problem.js";
import { InputError, type KeyPath } from "../../src/errors.js";
import { sum } from "../../src/numeric/arrays.js";
import { formatNumber } from "../../src/text.js";
import type { Option } from "../pool/topology.js";

const BOUND_SLACK = 1e-12;

export interface Bounded {
  /** With the bounds that the scenario gives. */
  readonly listed: readonly ShareOption[];
  /** An option with a server that its job may not use is `barred`, and has a `max` of 0. */
  readonly options: readonly (ShareOption & { readonly barred: boolean })[];
  readonly current: readonly number[];
}

export function boundedOptions(given: readonly Option[], path: KeyPath, allowed?: ReadonlySet<number>): Bounded {
  const listed = given.map(({ servers, min = 0, max = 1 }, o) => {
    if (min <= max) return { servers, min, max };
    throw new InputError(`Its min of ${min} is above its max of ${max}.`, "Swap them, or drop one.", [...path, o]);
  });
  const [least, most] = [sum(listed.map(({ min }) => min)), sum(listed.map(({ max }) => max))];
  if (least > 1 + BOUND_SLACK || most < 1 - BOUND_SLACK) {
    const [key, total, mend] = least > 1 ? ["min", least, "Lower"] : ["max", most, "Raise"];
    const problem = `The shares must sum to 1, but their ${key} bounds sum to ${unrounded(total)}.`;
    throw new InputError(problem, `${mend} some ${key}.`, path);
  }
  const options = listed.map((option, o) => {
    const barred = allowed !== undefined && !option.servers.every((k) => allowed.has(k));
    if (!barred || option.min === 0) return { ...option, max: barred ? 0 : option.max, barred };
    const problem = `It has a min of ${option.min}, but also a server that is not among the job's "allowed".`;
    throw new InputError(problem, "Drop the min, or allow the server.", [...path, o]);
  });
  const room = sum(options.map(({ max }) => max));
  if (room < 1 - BOUND_SLACK) {
    const [problem, mend] = options.every(({ barred }) => barred)
      ? ["Every option of the job has a server that is not allowed.", "Allow all the servers of some option."]
      : [
          `The max bounds of the allowed options sum to ${unrounded(room)}, not 1.`,
          "Allow more servers, or raise some max.",
        ];
    throw new InputError(problem, mend, [...path.slice(0, -1), "allowed"]);
  }
  const total = sum(given.map(({ weight }) => weight));
  return { listed, options, current: given.map(({ weight }) => weight / total) };
}

function unrounded(total: number): number | string {
  return formatNumber(total) === "1" ? total : formatNumber(total);
}

/** The bound that some shares break, in words that follow "is". */
export function brokenBound(jobs: readonly Bounded[], shares: readonly number[]): string | undefined {
  const broken = jobs
    .flatMap(({ options }) => options)
    .filter(({ min, max }, e) => shares[e] < min - BOUND_SLACK || shares[e] > max + BOUND_SLACK);
  if (broken.some(({ barred }) => barred)) return "using a server that is not allowed";
  return broken.length > 0 ? "outside the bounds on the shares" : undefined;
}
