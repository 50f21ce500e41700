import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError, type KeyPath } from "../errors.js";
import { largest, sum } from "../numeric/arrays.js";
import type { Random } from "../numeric/random.js";
import { formatNumber } from "../text.js";
import { type AliasTable, aliasTable, drawIndex } from "./alias-table.js";

/** A law of job sizes. Each is scaled to mean 1. `cv` is the standard deviation over the mean. */
export type ServiceLaw =
  | { readonly kind: "exponential" }
  | { readonly kind: "deterministic" }
  | { readonly kind: "erlang"; readonly stages: number }
  | { readonly kind: "lognormal"; readonly cv: number }
  | {
      readonly kind: "hyperexponential";
      readonly cv?: number;
      readonly probabilities?: readonly number[];
      readonly rates?: readonly number[];
    }
  | {
      readonly kind: "empirical";
      readonly sizes: readonly (number | { readonly size: number; readonly weight?: number })[];
    };

/** A checked law, ready to draw from. All kinds have the same fields, which keeps `drawSize` monomorphic. */
export interface SizeLaw {
  readonly kind: ServiceLaw["kind"];
  /** Erlang's stages, or the lognormal's σ. */
  readonly shape: number;
  /** A mixture's branches, and the chance and the mean of each. */
  readonly branches: AliasTable;
  readonly chances: Float64Array;
  readonly means: Float64Array;
  readonly cv: number;
  /** E[S⁴]/E[S²]². Queueing delay follows E[S²], and about this many draws give a first idea of it. */
  readonly tailWeight: number;
}

const MOST_CV = 1000;
const PATH = ["service"];

export function compileLaw(law: ServiceLaw = { kind: "exponential" }): SizeLaw {
  switch (law.kind) {
    case "exponential":
      return single("exponential", 1, 1, 6);
    case "deterministic":
      return single("deterministic", 0, 0, 1);
    case "erlang": {
      const { stages } = law;
      requireInteger(stages, 1, Number.POSITIVE_INFINITY, [...PATH, "stages"]);
      const tailWeight = ((stages + 2) * (stages + 3)) / (stages * (stages + 1));
      return stages === 1 ? compileLaw() : single("erlang", stages, 1 / Math.sqrt(stages), tailWeight);
    }
    case "lognormal":
      checkCv(law.cv);
      return single("lognormal", Math.sqrt(Math.log1p(law.cv ** 2)), law.cv, (1 + law.cv ** 2) ** 4);
    case "hyperexponential":
      return hyperexponential(law);
    case "empirical":
      return empirical(law.sizes);
    default:
      throw new InputError(
        `Unknown kind ${JSON.stringify((law as ServiceLaw).kind)}.`,
        "Give exponential, deterministic, erlang, lognormal, hyperexponential or empirical.",
        [...PATH, "kind"],
      );
  }
}

/** Whether two laws draw the same sizes, however they are written. */
export function isSameLaw(first?: ServiceLaw, second?: ServiceLaw): boolean {
  return JSON.stringify(compileLaw(first)) === JSON.stringify(compileLaw(second));
}

function checkCv(cv: number): void {
  requirePositive(cv, [...PATH, "cv"]);
  if (cv <= MOST_CV) return;
  const problem = `With a cv of ${cv}, most of the work lies in jobs too rare for any run to meet.`;
  throw new InputError(problem, `Give at most ${MOST_CV}.`, [...PATH, "cv"]);
}

function single(kind: SizeLaw["kind"], shape: number, cv: number, tailWeight: number): SizeLaw {
  return {
    kind,
    shape,
    branches: aliasTable([1]),
    chances: Float64Array.of(1),
    means: Float64Array.of(1),
    cv,
    tailWeight,
  };
}

function hyperexponential({ cv, probabilities, rates }: Extract<ServiceLaw, { kind: "hyperexponential" }>): SizeLaw {
  if (cv !== undefined && !probabilities && !rates) {
    checkCv(cv);
    if (cv < 1) {
      const mend = 'Give 1 or more, or use "erlang" or "lognormal" for less variance.';
      throw new InputError(`A hyperexponential law cannot have a cv of ${cv}.`, mend, [...PATH, "cv"]);
    }
    // Balanced means: each of two branches brings half of the work.
    const rare = (1 - Math.sqrt((cv ** 2 - 1) / (cv ** 2 + 1))) / 2;
    return cv === 1 ? compileLaw() : mixture("hyperexponential", [1 - rare, rare], [1 / (1 - rare), 1 / rare]);
  }
  if (cv !== undefined || !probabilities || !rates) {
    throw new InputError("A hyperexponential law has two forms.", 'Give "cv", or "probabilities" and "rates".', PATH);
  }
  if (probabilities.length !== rates.length) {
    const problem = `There are ${probabilities.length} probabilities and ${rates.length} rates.`;
    throw new InputError(problem, "Give one rate a probability.", [...PATH, "rates"]);
  }
  for (const [i, rate] of rates.entries()) {
    requirePositive(rate, [...PATH, "rates", i]);
    requireNonNegative(probabilities[i], [...PATH, "probabilities", i]);
  }
  if (Math.abs(sum(probabilities) - 1) > 2e-3) {
    const problem = `They add up to ${formatNumber(sum(probabilities))}.`;
    throw new InputError(problem, "Make them add up to 1.", [...PATH, "probabilities"]);
  }
  const means = rates.map((rate) => 1 / rate);
  return mixture("hyperexponential", probabilities, means);
}

function empirical(table: Extract<ServiceLaw, { kind: "empirical" }>["sizes"]): SizeLaw {
  const path: KeyPath = [...PATH, "sizes"];
  const sizes = table.map((row) => (typeof row === "number" ? row : row.size));
  const weights = table.map((row) => (typeof row === "number" ? 1 : (row.weight ?? 1)));
  for (const [i, size] of sizes.entries()) {
    requireNonNegative(size, [...path, i]);
    requireNonNegative(weights[i], [...path, i, "weight"]);
  }
  if (sizes.some((size, i) => size > 0 && weights[i] > 0)) return mixture("empirical", weights, sizes);
  throw new InputError("The mean size is 0.", "Give some size above 0, with a weight above 0.", path);
}

function mixture(kind: "hyperexponential" | "empirical", weights: readonly number[], values: number[]): SizeLaw {
  const [total, top] = [sum(weights), largest(values)];
  const moment = (power: number): number => sum(values.map((v, i) => (weights[i] / total) * (v / top) ** power));
  const mean = moment(1);
  const [second, fourth] = kind === "empirical" ? [moment(2), moment(4)] : [2 * moment(2), 24 * moment(4)];
  return {
    kind,
    shape: 0,
    branches: aliasTable(weights),
    chances: Float64Array.from(weights, (weight) => weight / total),
    means: Float64Array.from(values, (value) => value / top / mean),
    cv: Math.sqrt(Math.max(0, second / mean / mean - 1)),
    tailWeight: fourth / second / second,
  };
}

export function drawSize(law: SizeLaw, random: Random): number {
  switch (law.kind) {
    case "exponential":
      return random.exponential();
    case "deterministic":
      return 1;
    case "erlang":
      return drawGamma(law.shape, random) / law.shape;
    case "lognormal":
      return Math.exp(law.shape * (random.normal() - law.shape / 2));
    case "hyperexponential":
      return law.means[drawIndex(law.branches, random)] * random.exponential();
    case "empirical":
      return law.means[drawIndex(law.branches, random)];
  }
}

/** A product of uniforms for a few stages; else Marsaglia and Tsang's method, whose cost does not grow with them. */
function drawGamma(stages: number, random: Random): number {
  if (stages <= 8) {
    let product = 1;
    for (let i = 0; i < stages; i++) product *= 1 - random.uniform();
    return -Math.log(product);
  }
  const d = stages - 1 / 3;
  for (;;) {
    const z = random.normal();
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && -random.exponential() < (z * z) / 2 + d * (1 - v + Math.log(v))) return d * v;
  }
}
