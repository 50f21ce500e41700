import { InputError } from "../../src/errors.js";
import { alphaCoefficients } from "../../src/light-traffic/alpha.js";
import { alphaPolynomial } from "../../src/light-traffic/polynomial.js";
import { type Pool, reachOf } from "../../src/pools/pool.js";
import type { PoolModel } from "./model.js";
import type { PoolEvaluation } from "./result.js";

/** The coefficients and the polynomial up to the orders asked for. Neither depends on the load. */
export function lightTraffic(
  model: PoolModel,
  orders: { readonly alpha?: number; readonly polynomial?: number },
): Pick<PoolEvaluation, "alpha" | "polynomial"> {
  const polynomial = included("polynomial", orders.polynomial, (order) => {
    const terms = alphaPolynomial(model.system.pool as Pool, order);
    const names = classNames(model);
    return terms.map(({ coefficient, powers }) => ({
      coefficient,
      powers: Object.fromEntries(powers.map(([i, power]) => [names[i], power])),
    }));
  });
  const alpha = included("alpha", orders.alpha, (order) => alphaCoefficients(model.system.pool, order));
  return { ...(alpha && { alpha }), ...(polynomial && { polynomial }) };
}

function included<Value>(key: string, order: number | undefined, compute: (order: number) => Value): Value | undefined {
  try {
    return order === undefined ? undefined : compute(order);
  } catch (error) {
    throw error instanceof InputError ? error.at(["include", key]) : error;
  }
}

/** A job's own name, or for each of its options the name and the option's servers. */
function classNames({ jobs, system: { pool }, servers }: PoolModel): string[] {
  const reach = reachOf(pool);
  const taken = new Set(jobs.map(({ name }) => name));
  return jobs.flatMap(({ name, parts }) =>
    parts.map(({ index }) => {
      if (parts.length === 1) return name;
      let label = `${name}: ${reach[index].map((k) => servers.name(k)).join("+")}`;
      while (taken.has(label)) label += "'";
      taken.add(label);
      return label;
    }),
  );
}
