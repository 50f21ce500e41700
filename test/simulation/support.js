import { expect } from "vitest";

/** One server of rate 1 at the given load. */
export const single = (load) => ({ rates: [1], classes: [{ traffic: load, servers: [0] }] });

/** Two servers that every job may use. */
export const pair = (traffic, rates = [1, 1]) => ({ rates, classes: [{ traffic, servers: [0, 1] }] });

export const sampled = (count, load, degree) => ({
  groups: [{ count, rate: 1 }],
  types: [{ traffic: count * load, degree }],
});

/** Three unequal servers and three overlapping classes, at load 0.6. */
export const TRIANGLE = {
  rates: [2, 1, 1],
  classes: [
    { traffic: 1.2, servers: [0, 1] },
    { traffic: 0.8, servers: [1, 2] },
    { traffic: 0.4, servers: [0] },
  ],
};

/** Asserts that a single run agrees with a value: within two half-widths, which are themselves under a tenth of it. */
export function expectAgreement(figures, key, exact) {
  const [value, halfWidth] = [figures[key], figures.halfWidth[key]];
  expect(Math.abs(value - exact), `${key}: ${value} ± ${halfWidth} against ${exact}`).toBeLessThan(2 * halfWidth);
  expect(halfWidth).toBeLessThan(0.1 * exact);
}
