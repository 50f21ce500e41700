// Each test fails when its stage of the search is switched off. The stages that order the moves are in waves.test.js.
import { describe, expect, it } from "vitest";
import { optimize } from "../../index.ts";
import { assess } from "../../optimizers/placement/assess.ts";
import { DesignFinder } from "../../optimizers/placement/find-design.ts";
import { anneal } from "../../optimizers/placement/local/anneal.ts";
import { Layout } from "../../optimizers/placement/local/layout.ts";
import { costOfMoving } from "../../optimizers/placement/migration/moves.ts";
import { relabelled } from "../../optimizers/placement/migration/relabel.ts";
import { economize } from "../../optimizers/placement/migration/thrift.ts";
import { modelOf } from "../../optimizers/placement/models/index.ts";
import { currentOf } from "../../optimizers/placement/problem.ts";
import { findConflicts } from "../../optimizers/placement/proofs/conflicts.ts";
import { spaceOf } from "../../optimizers/placement/space.ts";
import { contend } from "../../optimizers/placement/tasks.ts";
import { Run } from "../../optimizers/run-control.ts";
import { UNCONTROLLED } from "../../src/control.ts";
import { range } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { expectClose } from "../support/close.js";
import { forSeeds } from "../support/runs.js";
import { greatestLoad, leastObjective } from "./brute-force.js";
import { migration } from "./migrations.js";
import { problemOf } from "./small-problems.js";
import { QUICK } from "./support.js";

function pool(policy, rates, jobs, job, keys = {}) {
  return {
    ...{ model: "pool", policy, load: 0.75 },
    servers: rates.map((rate, k) => ({ name: `s${k}`, rate })),
    jobs: range(jobs).map((j) => ({ name: `j${j}`, rate: (j + 2) ** -0.8, ...job?.(j) })),
    optimize: { replicas: 2, effort: 0.02, ...keys },
  };
}

/** One run of the local search, with some of its plan overridden. */
function searched(problem, effort, changes = {}, entry = 0) {
  const plan = { ...modelOf(problem).plan(spaceOf(problem), effort), ...changes };
  return contend({ problem, plan, seed: 1, entry }, UNCONTROLLED);
}

const mixed = (count) => range(count).map((k) => [1, 1, 2, 5][k % 4]);

describe("the search for a design", () => {
  const worstJob = { objective: "max-response-time" };
  const onOwn = (j) => ({ rate: 1 + (j % 5), servers: [`s${j % 8}`] });
  const onPair = (j) => ({ rate: 1 + (j % 3), servers: [`s${j % 20}`, `s${20 + ((7 * j + (j >> 3)) % 20)}`] });
  const median = { objective: "percentile", percentile: 50, replicas: 1 };

  // The last two figures are the objective with the stage and without it. The search must be nearer to the first.
  it.each([
    ["refines on exact tables", pool("cancel-on-start", mixed(8), 12), 0.05, 0.6522, 0.6807],
    ["ends on the true worst job", pool("balanced-fairness", mixed(8), 24, undefined, worstJob), 0.05, 0.5549, 0.559],
    [
      "ends on a sharper form of the greatest load",
      pool("random", mixed(8), 36, undefined, { objective: "bottleneck-load" }),
      0.02,
      0.7523,
      0.7632,
    ],
    ["lowers the mean before the worst job", pool("random", mixed(32), 240, undefined, worstJob), 0.005, 1.825, 1.849],
    [
      "refines with the evaluator where no cost is exact",
      { ...pool("cancel-on-complete", mixed(6), 9, undefined, median), load: 0.5 },
      0.1,
      0.5184,
      0.5563,
    ],
    [
      "takes back one move to afford another",
      { ...pool("random", mixed(8), 48, onOwn, { replicas: 1, maxMoves: 8 }), load: 0.3 },
      0.02,
      0.6657,
      0.9046,
    ],
    [
      "promotes a copy to first server",
      { ...pool("primary", Array(40).fill(1), 200, onPair, { maxMoves: 0 }), load: 0.35 },
      0.02,
      1.539,
      3.376,
    ],
  ])("%s", (_, scenario, effort, withIt, without) => {
    const problem = problemOf(scenario);
    expect(assess(problem, searched(problem, effort).placement, {}).value).toBeLessThan((withIt + without) / 2);
  });

  it("prices overload on the fast model, which knows of no cap", () => {
    const keys = { maxBottleneckLoad: 0.33, replicas: 1 };
    const problem = problemOf({ ...pool("balanced-fairness", mixed(12), 80, undefined, keys), load: 0.3 });
    const { placement } = searched(problem, 0.03, { exactSteps: 0, sampledRounds: 0 });
    // It reaches 0.562, and a plain repair 0.637.
    expect(assess(problem, placement, {}).value).toBeLessThan(0.6);
  });

  it("evens out the loads after a loss, when it is to hedge", () => {
    const rates = range(6).map((k) => (k % 2 ? 35 : 70 / 3));
    const job = (j) => ({ rate: 1 + (j % 3) });
    const scenario = { ...pool("random", rates, 40, job, { survive: "server" }), load: undefined };
    const [hedged, plain] = [true, false].map((hedged) => {
      const { placement } = searched({ ...problemOf(scenario), hedged }, 0.02);
      return greatestLoad(
        scenario,
        placement.map((set) => set.map((k) => `s${k}`)),
        true,
      );
    });
    expect(hedged).toBeLessThan(0.85 * plain);
  });

  it("gains on the fast model by sampled costs", () => {
    const problem = problemOf(pool("balanced-fairness", mixed(15), 18));
    const [refined, plain] = [{}, { sampledRounds: 0 }].map(
      (changes) => assess(problem, searched(problem, 0.09, changes).placement, {}).value,
    );
    expect(refined).toBeLessThan(0.995 * plain);
  });

  it("keeps two jobs from sharing two servers, which only the overlap correction sees", () => {
    const problem = problemOf(pool("balanced-fairness", Array(20).fill(1), 40, () => ({ rate: 1 }), { replicas: 3 }));
    const { placement } = searched(problem, 0.09, { sampledRounds: 0, modelSteps: 20_000 });
    const pairs = placement.flatMap((set) =>
      set.map((k) =>
        set
          .filter((other) => other !== k)
          .sort()
          .join(),
      ),
    );
    expect(pairs.length - new Set(pairs).size).toBeLessThanOrEqual(4);
  });

  it("takes in a light profile that binds", async () => {
    // The light profile overloads a server unless j0 and j1 are apart, and all the others would have them together.
    const rates = (...values) => Object.fromEntries(values.map((rate, j) => [`j${j}`, rate]));
    const profiles = [
      ...range(11).map((p) => ({ name: `busy${p}`, rates: rates(0.3, 0.3, 0.6 + p / 1000) })),
      { name: "light", rates: rates(0.48, 0.48, 0.01) },
    ];
    const scenario = { ...pool("random", [1, 1], 3, undefined, { replicas: 1 }), load: undefined, profiles };
    const result = await optimize(scenario, QUICK);
    expect([result.status, result.worstProfile]).toEqual(["optimal", "busy10"]);
    expectClose(result.objective.value, leastObjective(scenario));
  });

  it("chooses primaries where no copy may move", async () => {
    const held = (j) => [`s${j % 4}`, `s${4 + ((j >> 2) % 4)}`];
    const scenario = pool("primary", Array(8).fill(1), 64, (j) => ({ rate: 1, servers: held(j), allowed: held(j) }));
    const { design, objective } = await optimize({ ...scenario, load: 0.4 }, QUICK);
    expect([design.moves, design.primaries.length]).toEqual([[], expect.closeTo(30, -1)]);
    expect(objective.value).toBeLessThanOrEqual(1.02 / (1 - 0.4));
  });

  it("lets a simulation choose among the guides", async () => {
    const problem = problemOf(pool("join-shortest-queue", [1, 1, 8], 6, undefined, { replicas: { min: 1, max: 2 } }));
    const finder = new DesignFinder(problem, 0.02, new Run({ threads: 0 }));
    const { score } = await finder.find({ brisk: true });
    const first = searched(problem, 0.02).score;
    expect(score.value + score.halfWidth.value).toBeLessThan(first.value - first.halfWidth.value);
  });
});

describe("the search for few moves", () => {
  it("names equal servers so that data stays where it is", async () => {
    // The best has one job a server, and only one job must move for that.
    const home = (j) => [`s${(5 * Math.max(j, 1) + 3) % 12}`];
    const job = (j) => ({ rate: 1 + j / 100, servers: home(j) });
    const scenario = { ...pool("random", Array(12).fill(1), 12, job, { replicas: 1, tolerance: 0 }), load: 0.4 };
    expect((await optimize(scenario, QUICK)).design.moves).toHaveLength(1);
  });

  it("trades the places of alike jobs, so that fewer move", () => {
    const scenario = pool("random", [1, 1.5, 2], 3, (j) => ({ rate: 1, servers: [`s${j}`] }), { replicas: 1 });
    expect(relabelled(spaceOf(problemOf(scenario)), [[1], [2], [0]]).sets).toEqual([[0], [1], [2]]);
  });

  it("puts first the moves that gain most for their size", async () => {
    const job = (j) => ({ rate: 1, size: [8, 4, 1, 2][j], servers: ["s0"], allowed: [`s${j + 1}`] });
    const scenario = pool("random", Array(5).fill(1), 4, job, { replicas: 1, movesPerServer: 4 });
    const { design } = await optimize({ ...scenario, load: 0.15 }, QUICK);
    expect(design.moves.map(({ job }) => job)).toEqual(["j2", "j3", "j1", "j0"]);
  });

  it("takes back moves that gain nothing", async () => {
    const job = (j) => ({ rate: j < 6 ? 1 + j : 0, servers: [`s${j % 2}`, `s${2 + (j % 3)}`] });
    const scenario = { ...pool("random", [1, 1.1, 1.2, 1.3, 1.4, 1.5], 30, job, { tolerance: 0 }), load: 0.3 };
    const { design } = await optimize(scenario, QUICK);
    expect(design.moves.length).toBeGreaterThan(0);
    expect(design.moves.filter(({ job }) => Number(job.slice(1)) >= 6)).toEqual([]);
  });

  it("fills a new server with a few moves, where the best found takes many", async () => {
    const job = (j) => ({ rate: 1 + ((j * 7) % 10) / 20, servers: [`s${j % 5}`] });
    const scenario = { ...pool("random", Array(6).fill(1), 60, job, { replicas: 1, effort: 0.05 }), load: 0.6 };
    const { design, objective, bestFound } = await optimize(scenario, QUICK);
    expect(design.moves.length).toBeLessThanOrEqual(9);
    expect(objective.value).toBeLessThanOrEqual(1.02 * bestFound.value);
  });

  it("saves most of the moves on the fast model too, whose running value drifts", () => {
    const job = (j) => ({ size: 1 + ((7 * j) % 9), servers: [`s${j % 17}`, `s${(j + 1 + ((j >> 2) % 2)) % 17}`] });
    const problem = problemOf({ ...pool("balanced-fairness", Array(18).fill(1), 54, job), load: 0.6 });
    const { placement: best } = searched(problem, 0.02, { sampledRounds: 0 }, 1);
    const bestValue = assess(problem, best, {}).value;
    const thrift = { best, bestValue, limit: 1.03 * bestValue, from: "current", active: [0] };
    const { placement, score } = economize(problem, thrift, 0.03, 1, UNCONTROLLED);
    const [all, few] = [best, placement].map((sets) => costOfMoving(spaceOf(problem), sets).movedSize);
    expect(few).toBeLessThan(all / 3);
    expect(score.value).toBeLessThanOrEqual(thrift.limit);
  });
});

describe("the audit", () => {
  it.each([
    ["cost", (gauge) => Object.assign(gauge, { commit() {} })],
    ["moves", (_, layout) => layout.moves++],
  ])("stops a search that has lost track of its %s", (figure, spoil) => {
    const job = (j) => ({ servers: [`s${j % 4}`, `s${(j + 1) % 4}`] });
    const problem = { ...problemOf({ ...pool("random", mixed(4), 8, job), load: 0.2 }), audit: true };
    const layout = new Layout(spaceOf(problem), currentOf(problem));
    const { gauge } = modelOf(problem).gauge(layout, 500, false);
    const run = () => anneal(layout, gauge, { steps: 500, hot: 0.5, cold: 0.1 }, new Random(1), UNCONTROLLED);
    run();
    spoil(gauge, layout);
    expect(run).toThrow(`for its ${figure}, but from scratch`);
  });
});

describe("every step's cost and rules are those from scratch", () => {
  it.each([
    ["random", "mean-response-time"],
    ["random", "max-response-time"],
    ["random", "bottleneck-load"],
    ["primary", "percentile"],
    ["primary", "mean-response-time"],
    ["balanced-fairness", "mean-response-time"],
    ["balanced-fairness", "max-response-time"],
    ["balanced-fairness", "bottleneck-load"],
    ["balanced-fairness", "alpha"],
    ["cancel-on-start", "mean-response-time"],
  ])("under %s, for %s", async (policy, objective) => {
    let found = 0;
    await forSeeds(2, async (seed) => {
      const writes = policy !== "cancel-on-start" && objective !== "alpha";
      const { scenario, design } = migration(seed, { policy, writes, jobs: 6, often: 0.5 });
      const survive = design.every(({ length }) => length > 1) || seed % 7 === 0 ? "server" : undefined;
      const halved = Object.fromEntries(scenario.jobs.slice(0, 3).map(({ name, rate }) => [name, rate / 2]));
      const profiles =
        seed % 2
          ? [
              { name: "a", rates: {} },
              { name: "b", rates: halved },
            ]
          : undefined;
      const optimize = { ...scenario.optimize, objective, survive, maxBottleneckLoad: 0.9 };
      const problem = { ...problemOf({ ...scenario, profiles, optimize }), audit: true };
      if (findConflicts(spaceOf(problem)).length > 0) return;
      const best = searched(problem, 0.01, { modelSteps: 500, exactSteps: spaceOf(problem).share ? 0 : 500 });
      if (!best) return;
      found++;
      expect(best.broken).toEqual([]);
      const [bestValue, active] = [best.score.value, range(problem.demands.length)];
      const thrift = { best: best.placement, bestValue, limit: 1.05 * bestValue, from: "best", active };
      const saved = economize(problem, thrift, 0.01, seed, UNCONTROLLED);
      if (saved) expect(saved.score.value).toBeLessThanOrEqual(thrift.limit);
    });
    expect(found).toBeGreaterThan(0);
  });
});
