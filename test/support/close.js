import { expect } from "vitest";

/** Asserts that two numbers agree to a relative tolerance. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  expect(actual).toBeTypeOf("number");
  expect(Math.abs(actual - expected), `${actual} should be near ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected) + Number.MIN_VALUE,
  );
}
