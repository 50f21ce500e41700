import { describe, expect, it } from "vitest";
import { optimizeDesign } from "../../index.ts";
import { freshWaves } from "../../optimizers/placement/migration/fresh-waves.ts";
import { inListedOrder, movesTo } from "../../optimizers/placement/migration/moves.ts";
import { changesOf } from "../../optimizers/placement/migration/timeline.ts";
import { inWaves } from "../../optimizers/placement/migration/waves.ts";
import { Space } from "../../optimizers/placement/space.ts";
import { designOf, listChanges } from "../../scenarios/placement/design.ts";
import { posePlacement } from "../../scenarios/placement/problem.ts";
import { serversOf } from "../../scenarios/pool/model.ts";
import { range } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { expectClose } from "../support/close.js";
import { forSeeds } from "../support/runs.js";
import { greatestLoad, keepsRules, objectiveOf } from "./brute-force.js";
import { gridlock, migration } from "./migrations.js";
import { breachesOf, replay } from "./replay.js";
import { QUICK } from "./support.js";

/** The plan to a given design, with no search. With a seed, the moves are offered in a random order. */
function planTo(scenario, named, seed, pack = inWaves) {
  const posed = posePlacement(scenario, serversOf(scenario));
  const space = new Space(posed.problem);
  const at = (name) => posed.problem.servers.findIndex((server) => server.name === name);
  const placement = inListedOrder(
    space,
    posed.rows.map((row) => named[row].map(at)),
  );
  const moves = movesTo(space, placement);
  const isOld = ({ job }) => posed.problem.jobs[job].current.length > 0;
  const order =
    seed === undefined
      ? moves
      : [...moves.filter((move) => !isOld(move)), ...new Random(seed).shuffle(moves.filter(isOld))];
  const limits = { perServer: scenario.optimize.movesPerServer ?? 2, fromFirst: scenario.policy === "primary" };
  const plan = {
    placement,
    changes: changesOf(space, placement, pack(space, placement, order, limits)),
    afterWaves: [],
  };
  return { design: designOf(posed, scenario.jobs, plan), changes: listChanges(posed, plan) };
}

const isMarked = ({ moves }) => moves.some(({ overfills }) => overfills);

describe("the waves to any valid design", () => {
  it.each(["random", "primary"])("keep every rule at each step that is not marked, under %s", async (policy) => {
    const seen = { marked: 0, clean: 0, parked: 0 };
    await forSeeds(200, async (seed) => {
      const { scenario, design: named } = (seed % 4 ? migration : gridlock)(seed, { policy });
      expect(keepsRules(scenario, named)).toBe(true);
      const { design, changes } = planTo(scenario, named, seed);
      expect(replay(scenario, design, changes).faults).toEqual([]);
      seen[isMarked(design) ? "marked" : "clean"]++;
      if (design.moves.some(({ job, to }) => to && !named[Number(job.slice(1))].includes(to))) seen.parked++;
    });
    expect(Math.min(seen.marked, seen.parked)).toBeGreaterThan(5);
    expect(seen.clean).toBeGreaterThan(2 * seen.marked);
  });

  it("mark nothing where full servers trade jobs and an empty one may take any", async () => {
    await forSeeds(40, async (seed) => {
      const { scenario, design: named } = gridlock(seed, { policy: seed % 2 ? "primary" : "random", often: 0 });
      scenario.optimize.spread = undefined;
      const { design, changes } = planTo(scenario, named, seed);
      expect([isMarked(design), replay(scenario, design, changes).faults]).toEqual([false, []]);
    });
  });

  // Each of these seeds is blocked if the moves are taken as they come.
  it.each([117, 922, 1268, 5160, 5872])("mark nothing where some order needs no mark (%i)", (seed) => {
    const { scenario, design: named } = migration(seed, {
      policy: seed % 2 ? "primary" : "random",
      jobs: 4,
      often: 0.5,
    });
    const { design, changes } = planTo(scenario, named, seed);
    expect([isMarked(design), replay(scenario, design, changes).faults]).toEqual([false, []]);
  });

  it("mark a step only if every order of the moves breaks a rule", async () => {
    let marked = 0;
    await forSeeds(250, async (seed) => {
      const { scenario, design: named } = migration(seed, { jobs: 4, often: 0.6 });
      const { moves } = planTo(scenario, named, seed).design;
      if (!isMarked({ moves }) || moves.length > 10) return;
      marked++;
      const tried = new Set();
      const finishes = (sets, made) =>
        made === 2 ** moves.length - 1 ||
        moves.some((move, i) => {
          const next = made | (1 << i);
          if (next === made || tried.has(next)) return false;
          if (move.from && !sets[Number(move.job.slice(1))].includes(move.from)) return false;
          const { breaches, after } = breachesOf(scenario, named, sets, [move]);
          return breaches.length === 0 && tried.add(next) && finishes(after, next);
        });
      expect(
        finishes(
          scenario.jobs.map(({ servers = [] }) => servers),
          0,
        ),
      ).toBe(false);
    });
    expect(marked).toBeGreaterThan(20);
  });

  it("are as few as the busiest server or job allows, or at most two more, where there is room", async () => {
    await forSeeds(40, async (seed) => {
      const { scenario, design: named } = migration(seed, { jobs: 40, often: 0 });
      const { moves, waves } = planTo(scenario, named, seed).design;
      const most = (key) => Math.max(...moves.map((a) => moves.filter((b) => b[key] && b[key] === a[key]).length));
      const needed = Math.ceil(Math.max(most("to"), most("from")) / (scenario.optimize.movesPerServer ?? 2));
      expect(waves.length).toBeLessThanOrEqual(Math.max(needed, most("job")) + 2);
    });
  });

  // Taken in the order given, the moves of these seeds need one wave more.
  it.each([
    [21, 6],
    [51, 10],
  ])("are fewer when the busiest servers go first (%i)", (seed, waves) => {
    const { scenario, design } = migration(seed, { policy: "primary", jobs: 40, often: 0 });
    expect(planTo(scenario, design, seed).design.waves.length).toBeLessThanOrEqual(waves);
  });

  const firstFit = (space, _, moves, limits) => freshWaves(space, moves, limits);

  it("are found by first fit for very many new jobs", () => {
    const servers = range(50).map((k) => ({ name: `s${k}` }));
    const jobs = range(2600).map((j) => ({ name: `j${j}`, rate: 0.001 }));
    const scenario = { model: "pool", policy: "primary", servers, jobs, optimize: {} };
    const named = jobs.map((_, j) => [`s${j % 50}`, `s${(j + 1 + (j % 7)) % 50}`]);
    const [usual, fitted] = [inWaves, firstFit].map((pack) => planTo(scenario, named, undefined, pack).design.moves);
    expect(JSON.stringify(usual) === JSON.stringify(fitted)).toBe(true);
  });

  it("keep the rules by first fit too", async () => {
    await forSeeds(30, async (seed) => {
      const { scenario: given, design: named } = migration(seed, { policy: seed % 2 ? "primary" : "random", jobs: 30 });
      const jobs = given.jobs.map(({ servers, pinned, ...job }, j) => ({ ...job, replicas: named[j].length }));
      const scenario = {
        ...given,
        jobs,
        optimize: { ...given.optimize, maxMoves: undefined, maxMovedSize: undefined },
      };
      const { design, changes } = planTo(scenario, named, undefined, firstFit);
      expect(replay(scenario, design, changes).faults).toEqual([]);
    });
  });
});

describe("the waves of a search", () => {
  it.each([
    ["random", 12],
    ["primary", 12],
    ["balanced-fairness", 6],
    ["cancel-on-start", 4],
    ["join-shortest-queue", 1],
  ])("lead to its design within the rules, with the true delay after each, under %s", async (policy, runs) => {
    const isExact = policy !== "join-shortest-queue";
    let replayed = 0;
    await forSeeds(runs, async (seed) => {
      const { scenario } = migration(seed, { policy, writes: policy === "random" || policy === "primary", jobs: 6 });
      const { result, changes } = await optimizeDesign(scenario, QUICK);
      expect(result.status).not.toBe("infeasible");
      if (!result.design) return;
      const { faults, states } = replay(scenario, result.design, changes);
      expect(faults).toEqual([]);
      expect(result.notes.join().includes("marked with the rule")).toBe(isMarked(result.design));
      replayed += states.length;
      if (!isExact) return;
      const down = scenario.servers.filter((server) => server.down).map(({ name }) => name);
      const delayOf = (sets) => {
        const live = sets.map((set) => set.filter((name) => !down.includes(name)));
        return greatestLoad(scenario, live) < 1 - 1e-12 ? objectiveOf(scenario, live) : null;
      };
      const delays = states.map(delayOf);
      for (const [w, { value }] of result.design.waves.entries()) {
        if (value === undefined) expect(states[w].some((set) => set.length === 0)).toBe(true);
        else if (delays[w] === null) expect(value).toBeNull();
        else expectClose(value, delays[w], 1e-6);
      }
      const ends = [delayOf(scenario.jobs.map(({ servers = [] }) => servers)), result.objective.value];
      const dips = delays.some((delay) => ends.every((end) => (delay ?? Infinity) > (end ?? Infinity) * (1 + 1e-9)));
      expect(result.notes.join().includes("Do not pause")).toBe(dips);
    });
    expect(replayed).toBeGreaterThan(0);
  });
});
