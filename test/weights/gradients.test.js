import fc from "fast-check";
import { expect, test } from "vitest";
import { Effort } from "../../optimizers/weights/descent/effort.js";
import { settle } from "../../optimizers/weights/descent/exact-search.js";
import { worstOf } from "../../optimizers/weights/descent/goal.js";
import { Loads } from "../../optimizers/weights/load/loads.js";
import { forcedBottleneck } from "../../optimizers/weights/load/minimum-cut.js";
import { balancedShares } from "../../optimizers/weights/load/routed-program.js";
import { Routes } from "../../optimizers/weights/load/routes.js";
import { measureShares } from "../../optimizers/weights/measure.js";
import { planSearch } from "../../optimizers/weights/plan.js";
import { systemAt } from "../../optimizers/weights/problem.js";
import { ShareSpace } from "../../optimizers/weights/space.js";
import { planDelay } from "../../optimizers/weights/terms/delay-slopes.js";
import { UNCONTROLLED } from "../../src/control.js";
import { range, smallest, sum } from "../../src/numeric/arrays.js";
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
    problem: problemOf(rates, jobs, policy),
    shares: hands.flatMap((hand, j) => hand.map(({ traffic }) => traffic / totals[j])),
  };
}

/** A problem of one profile, with no writes. */
function problemOf(rates, given, policy) {
  const jobs = given.map((job) => ({ ...job, writeWork: job.work, copies: [] }));
  const demands = [{ reads: Float64Array.from(jobs, ({ rate }) => rate), writes: new Float64Array(jobs.length) }];
  return { rates, workers: rates.map(() => 1), jobs, demands, policy, method: "auto" };
}

const [MEAN, WORST] = [{ name: "mean-response-time" }, { name: "max-response-time" }];

function goalsOf(problem, space, specs = [MEAN, WORST, { name: "alpha", order: 3 }]) {
  return specs.map((goal) => {
    const [guide] = planSearch({ ...problem, goal }).guides;
    return worstOf(guide.build(), problem.demands, space, guide, 1);
  });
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

/** Two profiles, with writes by the first job, and workers where the policy takes them. */
function planned(pool, policy, { unequal, service }) {
  const { problem, shares } = asProblem(pool, policy);
  const copies = [...new Set(problem.jobs[0].options.flatMap(({ servers }) => servers))];
  const jobs = problem.jobs.map((job, j) => ({
    ...job,
    ...(!unequal && { work: 1, writeWork: 1 }),
    copies: j ? [] : copies,
  }));
  const demands = [0.1, 0.07].map((part, p) => ({
    reads: problem.demands[0].reads.map((rate, j) => rate * part * (1 + p * j)),
    writes: Float64Array.from(jobs, (_, j) => (j ? 0 : part * smallest(pool.rates))),
  }));
  const workers = pool.rates.map((_, k) => (policy === "balanced-fairness" ? 1 : 1 + 2 * (k % 3)));
  return { problem: { ...problem, jobs, demands, workers, service }, shares };
}

test("with workers, writes and profiles, the formulas give the evaluator's figures and their own slopes", () => {
  const laws = [undefined, undefined, { kind: "erlang", stages: 3 }, { kind: "lognormal", cv: 2 }];
  const kinds = fc.record({ unequal: fc.boolean(), service: fc.constantFrom(...laws) });
  let compared = 0;
  fc.assert(
    fc.property(stablePools, fc.constantFrom("random", "primary", "balanced-fairness"), kinds, (pool, policy, kind) => {
      const { problem, shares } = planned(pool, policy, kind);
      fc.pre(new Loads(problem).worst(shares) < 0.95);
      const space = new ShareSpace(problem.jobs);
      const specs = [MEAN, WORST, ...(policy === "balanced-fairness" ? [] : [{ name: "percentile", percentile: 95 }])];
      for (const [i, goal] of goalsOf(problem, space, specs).entries()) {
        expectGradient(goal, space.pointOf(shares));
        const posed = { ...problem, goal: specs[i] };
        if (!planSearch(posed).guides[0].exact) continue;
        expectClose(goal.update(space.pointOf(shares)).value, measureShares(posed, shares, {}).value, 1e-8);
        compared++;
      }
    }),
    { numRuns: 60 },
  );
  expect(compared).toBeGreaterThan(50);
});

test("the slopes on a ring too large to enumerate match finite differences", () => {
  const options = runs(30, 3, 30).map(free);
  const rates = range(30).map((k) => 1 + (k % 4) / 4);
  const model = planDelay(rates, runs(30, 3, 30), "balanced-fairness").build();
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
      for (const goal of goalsOf(problemOf([1, 1, 1, 1, 1], jobs, "balanced-fairness"), space)) {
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
      expectClose(
        findBottleneck(systemAt(problem, problem.demands[0], balanced).pool).load,
        forcedBottleneck(problem).load,
        1e-6,
      );
    }),
    { numRuns: 60 },
  ));
