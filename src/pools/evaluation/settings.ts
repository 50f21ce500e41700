import { requireInteger, requirePositive } from "../../checks.js";
import { UNCONTROLLED } from "../../control.js";
import { InputError, type KeyPath } from "../../errors.js";
import { sum } from "../../numeric/arrays.js";
import { DEFAULT_POLICY, familyOf, isAnalytic, POLICY_NAMES, traitsOf } from "../../policies/index.js";
import { listNames } from "../../text.js";
import type { PoolOptions } from "./metrics.js";

const DEFAULTS = {
  policy: DEFAULT_POLICY,
  method: "auto",
  percentiles: [],
  percentileEffort: "full",
  overallOnly: false,
  seed: 1,
  precision: 0.0025,
  exactBudget: 1.2e10,
  samplingBudget: 2e10,
  control: UNCONTROLLED,
} as const satisfies PoolOptions;

/** The work past which `method: exact` is refused too: some minutes. */
const MOST_EXACT_WORK = 2e11;
const MOST_SAMPLING_WORK = 1e12;
const MOST_COUNT = 100_000;
const [LEAST_PERCENTILE, MOST_PERCENTILE] = [0.001, 99.9999];

export type Settings = PoolOptions &
  Required<Pick<PoolOptions, keyof typeof DEFAULTS>> & {
    /** Whether a job runs on one server, so that its delay is a wait. */
    readonly waiting: boolean;
  };

/** Checked options with their defaults, for a pool of some number of classes. */
export function settingsOf(options: PoolOptions, classes: number): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...DEFAULTS, waiting: false, ...Object.fromEntries(given) };
  requireOneOf(settings.policy, POLICY_NAMES.filter(isAnalytic), ["policy"]);
  requireOneOf(settings.method, ["auto", "exact", "sampled"], ["method"]);
  requireOneOf(settings.percentileEffort, ["full", "modest", "incidental"], ["percentileEffort"]);
  requireInteger(settings.seed, 0, Number.MAX_SAFE_INTEGER, ["seed"]);
  requirePositive(settings.precision, ["precision"]);
  requirePositive(settings.samplingBudget, ["samplingBudget"]);
  if (!(settings.exactBudget >= 0)) {
    throw new InputError(`Got ${settings.exactBudget}.`, "Give a number, 0 or more.", ["exactBudget"]);
  }
  if (settings.distribution !== undefined) requireInteger(settings.distribution, 0, MOST_COUNT, ["distribution"]);
  checkPercentiles(settings.percentiles);
  const refusal = traitsOf(settings.policy).percentiles;
  if (settings.percentiles.length > 0 && "problem" in refusal)
    throw new InputError(refusal.problem, refusal.mend, ["percentiles"]);
  for (const [r, row] of (settings.rows ?? []).entries()) {
    for (const { index } of row) requireInteger(index, 0, classes - 1, ["rows", r]);
    if (row.every(({ share }) => share >= 0) && Math.abs(sum(row.map(({ share }) => share)) - 1) < 1e-9) continue;
    throw new InputError("These are no shares of a whole.", "Give shares of 0 or more that add up to 1.", ["rows", r]);
  }
  // Halving a half-width takes four times the samples.
  const finer = Math.max(1, (DEFAULTS.precision / settings.precision) ** 2);
  return {
    ...settings,
    waiting: familyOf(settings.policy) === "waiting",
    exactBudget: settings.method === "exact" ? MOST_EXACT_WORK : settings.exactBudget,
    samplingBudget: options.samplingBudget ?? Math.min(MOST_SAMPLING_WORK, finer * DEFAULTS.samplingBudget),
  };
}

export function requireOneOf(value: string, known: readonly string[], path: KeyPath): void {
  if (!known.includes(value)) throw new InputError(`Got "${value}".`, `Give one of ${listNames(known)}.`, path);
}

export function checkPercentiles(percentiles: readonly number[]): void {
  for (const [p, value] of percentiles.entries()) {
    if (value >= LEAST_PERCENTILE && value <= MOST_PERCENTILE) continue;
    const mend = `Give a percentile from ${LEAST_PERCENTILE} to ${MOST_PERCENTILE}.`;
    throw new InputError(`Got ${value}.`, mend, ["percentiles", p]);
  }
}
