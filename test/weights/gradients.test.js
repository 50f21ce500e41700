import fc from "fast-check";
import { expect, test } from "vitest";
import { planDelay } from "../../optimizers/weights/delay-slopes.js";
import { Effort } from "../../optimizers/weights/effort.js";
import { settle } from "../../optimizers/weights/exact-search.js";
import { alphaGoal, meanGoal, worstJobGoal } from "../../optimizers/weights/goals.js";
import { balancedShares, forcedBottleneck } from "../../optimizers/weights/least-load.js";
import { Routes } from "../../optimizers/weights/load-cap.js";
import { equalShares, poolAt } from "../../optimizers/weights/problem.js";
import { ShareSpace } from "../../optimizers/weights/space.js";
import { UNCONTROLLED } from "../../src/control.js";
import { planGradients } from "../../src/light-traffic/derivatives.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { evaluatePool } from "../../src/pools/evaluation/evaluate-pool.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { runs } from "../../src/pools/structure/shapes.js";
import { expectClose } from "../support/close.js";
import { completeEdges, slopeOf, stablePools } from "../support/hypergraphs.js";

const free = (servers) => ({ servers, min: 0, max: 1 });

/** A pool's classes, dealt out as the options of two jobs, with the shares that give the pool back. */
function asProblem({ rates, classes }, policy = "balanced-fairness") {
  const hands = [classes.slice(0, 3), classes.slice(3)].filter((hand) => hand.length > 0);
  const totals = hands.map((hand) => sum(hand.map(({ traffic }) => traffic)));
  const jobs = hands.map((hand, j) => ({
    rate: totals[j] / (j + 1),
    work: j + 1,
    options: hand.map(({ servers }) => free(servers)),
  }));
  return {
    problem: { rates, jobs, policy },
    shares: hands.flatMap((hand, j) => hand.map(({ traffic }) => traffic / totals[j])),
  };
}

function goalsOf(problem, space) {
  const model = planDelay(problem).build();
  const chain = planGradients(poolAt(problem, equalShares(problem.jobs)), 3, 1).build(3);
  return [
    meanGoal(problem.jobs, space, model),
    worstJobGoal(problem.jobs, space, model),
    alphaGoal(space, chain, 3, 0),
  ];
}

function expectGradient(goal, point) {
  const { value, gradient } = goal.merit(point);
  for (const e of point.keys()) {
    const slope = slopeOf((step) => goal.merit(point.with(e, point[e] + step)).value, 1e-7);
    expect(Math.abs(gradient[e] - slope)).toBeLessThan(1e-5 * (value + Math.abs(slope)));
  }
}

test("every goal's gradient matches finite differences, under either policy and under a cap", () =>
  fc.assert(
    fc.property(stablePools, fc.constantFrom("balanced-fairness", "cancel-on-start"), (pool, policy) => {
      const { problem, shares } = asProblem(pool, policy);
      const space = new ShareSpace(problem.jobs);
      const point = space.pointOf(shares);
      const goals = goalsOf(problem, space);
      const arrivals = sum(problem.jobs.map(({ rate }) => rate));
      expectClose(goals[0].merit(point).value * arrivals, evaluatePool(pool, { policy }).meanJobs, 1e-6);
      for (const goal of goals) expectGradient(goal, point);
      const routes = new Routes(problem, space, 0.123);
      expectGradient(routes.capped(goals[2]), routes.routesOf(point));
    }),
    { numRuns: 60 },
  ));

test("the slopes on a ring too large to enumerate match finite differences", () => {
  const options = runs(30, 3, 30).map(free);
  const problem = {
    rates: range(30).map((k) => 1 + (k % 4) / 4),
    jobs: [{ rate: 25, work: 1, options }],
    policy: "balanced-fairness",
  };
  const model = planDelay(problem).build();
  const traffic = Float64Array.from(options, (_, e) => 0.5 + (e % 3) / 3);
  const weights = traffic.map((_, e) => e % 5);
  model.times(traffic);
  const slopes = model.slopes(weights);
  for (const e of [0, 7, 29]) {
    const weighted = (step) => sum(model.times(traffic.with(e, traffic[e] + step)).map((time, f) => time * weights[f]));
    expectClose(slopes[e], slopeOf(weighted), 1e-6);
  }
});

test("skewed starts on a complete graph of equal servers end at uniform weights", () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 10, maxLength: 10 }), (skew) => {
      const jobs = [{ rate: 1.9, work: 1, options: completeEdges(5).map(free) }];
      const space = new ShareSpace(jobs);
      const start = space.pointOf(skew.map((value) => value ** 3 / 500));
      for (const goal of goalsOf({ rates: [1, 1, 1, 1, 1], jobs, policy: "balanced-fairness" }, space)) {
        const { iterate, residual } = settle({ space, effort: new Effort(1e10, UNCONTROLLED) }, goal, start, 1e-8);
        expect(residual).toBeLessThan(1e-8);
        for (const share of space.sharesOf(iterate.point)) expectClose(share, 0.1, 1e-5);
      }
    }),
    { numRuns: 15 },
  ));

test("the linear program's weights reach the load that the minimum cut proves to be least", () =>
  fc.assert(
    fc.asyncProperty(stablePools, fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 5 }), async (pool, kinds) => {
      const { problem, shares } = asProblem(pool);
      const options = problem.jobs.flatMap((job) => job.options);
      for (const [e, option] of options.entries()) {
        if (kinds[e] & 1) option.min = 0.8 * shares[e];
        if (kinds[e] & 2) option.max = Math.min(1, 1.2 * shares[e]);
      }
      const balanced = await balancedShares(problem, 10);
      for (const [e, { min, max }] of options.entries())
        expect(Math.max(min - balanced[e], balanced[e] - max)).toBeLessThan(1e-6);
      expectClose(findBottleneck(poolAt(problem, balanced)).load, forcedBottleneck(problem).load, 1e-6);
    }),
    { numRuns: 60 },
  ));
