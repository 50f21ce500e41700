import Fraction from "fraction.js";
import { requireInteger } from "../checks.js";
import { InputError, LimitError } from "../errors.js";
import { logBinomial } from "../numeric/special.js";
import { checkPool } from "../pools/check-pool.js";
import { isRandomPool, type Pool } from "../pools/pool.js";
import { formatNumber } from "../text.js";
import { affordableOrder } from "./choose-chain.js";

export interface AlphaTerm {
  /** An exact fraction in lowest terms, such as "1/3". */
  readonly coefficient: string;
  /** The classes in the term, in rising order, each with the power of its share. */
  readonly powers: readonly (readonly [jobClass: number, power: number])[];
}

const MOST_TERMS = 250_000;
/** Fractions lengthen with the order, so the terms of a high order cost more. */
const MOST_WORK = 6e6;

/**
 * α_order as a polynomial in the classes' shares, with each rate read as the decimal that it prints as. The
 * coefficient of a multiset m of classes is c(m) = Σ_{i∈m} c(m − i) / M(∪m), since any of them can come last.
 *
 * @param pool Servers' rates and classes. Their traffic plays no part.
 * @param order The q of α_q, which is the degree of the polynomial.
 * @example
 * const classes = [{ traffic: 3, servers: [0, 1] }, { traffic: 1, servers: [1, 2] }];
 * const terms = alphaPolynomial({ rates: [1, 1, 1], classes }, 2);
 * console.log(terms.map(({ coefficient }) => coefficient)); // ["1/4", "1/3", "1/4"]
 */
export function alphaPolynomial(pool: Pool, order: number): AlphaTerm[] {
  checkPool(pool);
  requireInteger(order, 0, Number.POSITIVE_INFINITY, ["order"]);
  if (isRandomPool(pool)) {
    throw new InputError(
      "A random topology has no listed shares to be a polynomial in.",
      "Ask for its coefficients (alpha).",
    );
  }
  requireFewTerms(pool.classes.length, order);
  const rates = pool.rates.map(exactly);
  const mean = rates.reduce((total, rate) => total.add(rate)).div(rates.length);
  const capacities = new Map<string, Fraction>();
  const capacityOf = (members: readonly number[]): Fraction => {
    const key = members.join();
    const servers = (): number[] => [...new Set(members.flatMap((i) => pool.classes[i].servers))];
    const capacity =
      capacities.get(key) ??
      servers()
        .reduce((total, k) => total.add(rates[k]), new Fraction(0))
        .div(mean);
    capacities.set(key, capacity);
    return capacity;
  };

  let terms = new Map([["", { jobs: [] as number[], value: new Fraction(1) }]]);
  for (let q = 1; q <= order; q++) {
    const lower = terms;
    terms = new Map();
    for (const { jobs: before } of lower.values()) {
      for (let i = before.at(-1) ?? 0; i < pool.classes.length; i++) {
        const jobs = [...before, i];
        const members = [...new Set(jobs)];
        const without = members.map((last) => lower.get(jobs.toSpliced(jobs.indexOf(last), 1).join())?.value ?? 0);
        const total = without.reduce<Fraction>((partial, value) => partial.add(value), new Fraction(0));
        terms.set(jobs.join(), { jobs, value: total.div(capacityOf(members)) });
      }
    }
  }
  return [...terms.values()].map(({ jobs, value }) => ({
    coefficient: value.toFraction(),
    powers: [...new Set(jobs)].map((i) => [i, jobs.lastIndexOf(i) - jobs.indexOf(i) + 1]),
  }));
}

function requireFewTerms(classes: number, order: number): void {
  const termsOf = (q: number): number => Math.round(Math.exp(logBinomial(classes + q - 1, q)));
  const strain = (q: number): number => Math.max(termsOf(q) / MOST_TERMS, (termsOf(q) * q ** 2) / MOST_WORK);
  const most = affordableOrder(strain, order, 1);
  if (most === order) return;
  const count = termsOf(order) < 1e300 ? formatNumber(termsOf(order)) : "over 1e300";
  throw new LimitError(
    `The polynomial of order ${order} has ${count} terms of degree ${order}, which is past the limit on work.`,
    `Ask for order ${most} or less, or for the coefficients' values (alpha).`,
  );
}

function exactly(value: number): Fraction {
  const [digits, exponent] = value.toExponential().split("e");
  return new Fraction(digits).mul(new Fraction(10).pow(Number(exponent)));
}
