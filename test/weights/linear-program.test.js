import fc from "fast-check";
import { expect, test } from "vitest";
import { solveLinearProgram } from "../../optimizers/linear-program.js";
import { range } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";

const row = (values, sides) => ({ columns: range(values.length), values, ...sides });
const dot = (a, b) => a.reduce((total, value, j) => total + value * b[j], 0);
const small = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 6, maxLength: 6 });
const programs = fc.record({
  cost: small,
  rows: fc.array(fc.tuple(small, fc.integer({ min: -4, max: 6 })), { minLength: 1, maxLength: 4 }),
});

test("0/1 programs agree with enumeration", () =>
  fc.assert(
    fc.asyncProperty(programs, async ({ cost, rows }) => {
      const points = range(64).map((bits) => range(6).map((j) => (bits >> j) & 1));
      const costs = points.filter((x) => rows.every(([a, max]) => dot(a, x) <= max)).map((x) => dot(cost, x));
      const found = await solveLinearProgram({
        ...{ cost, upper: cost.map(() => 1), integer: cost.map(() => true) },
        rows: rows.map(([a, max]) => row(a, { max })),
      });
      expect(found.status).toBe(costs.length ? "optimal" : "infeasible");
      if (costs.length) expect(found.value).toBeCloseTo(Math.min(...costs), 9);
    }),
    { numRuns: 40 },
  ));

test("the two solvers agree on continuous programs", () =>
  fc.assert(
    fc.asyncProperty(programs, async ({ cost, rows }) => {
      const program = { lower: cost.map((_, j) => (j % 2) / 4), upper: cost.map(() => 2) };
      program.rows = rows.map(([a, max]) => row(a, { min: max - 3, max }));
      const first = await solveLinearProgram({ ...program, cost });
      const second = await solveLinearProgram({ ...program, cost: cost.map((value) => value * 1e4) });
      expect(first.status).toBe(second.status);
      if (first.status !== "optimal") return;
      expect(first.solver).toBe("javascript-lp-solver");
      if (cost.some(Boolean)) expect(second.solver).toBe("highs");
      expect(first.value).toBeCloseTo(second.value / 1e4, 6);
    }),
    { numRuns: 60 },
  ));

test("an unbounded program is told from an infeasible one", async () => {
  expect((await solveLinearProgram({ cost: [-1, 0], rows: [row([1, -1], { max: 1 })] })).status).toBe("unbounded");
  expect((await solveLinearProgram({ cost: [-1, 0], rows: [row([0, 1], { max: -1 })] })).status).toBe("infeasible");
});

test("a program cut short by its node limit claims no proof", async () => {
  const random = new Random(1);
  const ones = range(30).map(() => 1);
  const halves = range(4).map(() => {
    const values = ones.map(() => random.below(100));
    const half = Math.floor(dot(values, ones) / 2);
    return row(values, { min: half, max: half });
  });
  const program = { cost: ones, upper: ones, integer: ones.map(Boolean), rows: halves };
  const found = await solveLinearProgram(program, { nodeLimit: 2 });
  expect(found.status).toBe("gave-up");
  expect(found.bound).toBeGreaterThan(0);
});
