import { type Goal, logRatio, merit, objectiveValue } from "../../optimizers/pulling/goal.js";
import { traceObjective, tuneByServers } from "../../optimizers/pulling/survey.js";
import { FURTHEST_STEP } from "../../optimizers/pulling/table-front.js";
import { type SearchSpace, type Setting, tune } from "../../optimizers/pulling/tune.js";
import { UNCONTROLLED } from "../../src/control.js";
import { InputError, LimitError } from "../../src/errors.js";
import { settles } from "../../src/pulling/rate-profile.js";
import { isEqual, type Ring, ringOf } from "../../src/pulling/ring.js";
import { checkStrategy, type Strategy } from "../../src/pulling/strategy.js";
import { formatCount, formatNumber } from "../../src/text.js";
import { needed } from "../names.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import { bestBaseline, listBaselines, WORTH_A_CHANGE } from "./baselines.js";
import { evaluationOf, isSurveyable, surveyAround } from "./evaluate.js";
import { type GivenStrategy, readPullingScenario } from "./model.js";
import type { TuningResult } from "./result.js";
import type { PullingScenario } from "./schema.js";
import { serverFields } from "./servers.js";

/** A search takes hundreds of evaluations, each of which costs in proportion to the distinct speeds. */
const MOST_SPEEDS_TUNED = 5000;

function readGoal({ optimize = {} }: PullingScenario): Goal {
  const { objective = "ratio", exponent = 2, maxBalance, minThroughput } = optimize;
  if (objective === "throughput") needed(maxBalance, ["optimize", "maxBalance"], "maxBalance: 10");
  if (objective === "balance") needed(minThroughput, ["optimize", "minThroughput"], "minThroughput: 3");
  return {
    objective,
    exponent,
    ...(maxBalance !== undefined && { maxBalance }),
    ...(minThroughput !== undefined && { minThroughput }),
  };
}

function readSpace(ring: Ring, given: GivenStrategy, floor: number): SearchSpace {
  if (ring.groups.length > MOST_SPEEDS_TUNED) {
    const problem = `Got ${formatCount(ring.groups.length)} distinct speeds, and tuning takes at most ${formatCount(MOST_SPEEDS_TUNED)}.`;
    throw new LimitError(problem, "Round the speeds to fewer values.", ["servers"]);
  }
  switch (given.kind) {
    case "bimodal":
      return { kind: "bimodal", ring, top: given.fast ?? 1, floor };
    case "window":
      if (floor === 0) return { kind: "window", ring, top: given.rate ?? 1, floor };
      throw new InputError(
        "A window pauses its servers, so it cannot keep a least rate.",
        "Leave out minRate, or tune a strategy of kind table.",
        ["optimize", "minRate"],
      );
    case "table":
      return readTableSpace(ring, given, floor);
    case "proportional":
      throw new InputError(
        "The proportional strategy has nothing to tune.",
        'Use "evaluate", or tune a strategy of kind bimodal, window or table.',
        ["strategy", "kind"],
      );
  }
}

/** A single rate, or none, gives only the top rate and leaves the table's length open. */
function readTableSpace(ring: Ring, given: GivenStrategy & { kind: "table" }, floor: number): SearchSpace {
  const { rates = [1] } = given;
  const length = rates.length > 1 ? rates.length : undefined;
  const { from = length ? 0 : -1 } = given;
  checkStrategy({ kind: "table", from, rates });
  if (rates[0] === 0) {
    const problem = "The first rate is 0, and tuning keeps every rate at or below it.";
    throw new InputError(problem, "Start the table with the servers' full rate.", ["strategy", "rates", 0]);
  }
  if (Math.abs(from) > FURTHEST_STEP) {
    const problem = `Got ${formatCount(from)}, and a table to tune starts within ${formatCount(FURTHEST_STEP)} leads of 0.`;
    throw new LimitError(problem, "Start it at -1.", ["strategy", "from"]);
  }
  return { kind: "table", ring, top: rates[0], floor, from, length };
}

function listNotes(
  { optimize = {} }: PullingScenario,
  space: SearchSpace,
  goal: Goal,
  choice: Setting | null,
): string[] {
  const notes: string[] = [];
  if (space.kind === "table" && space.from >= 0) {
    notes.push(
      `The search keeps "from", so servers run at the top rate up to lead ${space.from}. "from: -1" allows less imbalance.`,
    );
  }
  if (optimize.exponent !== undefined && goal.objective !== "ratio") {
    notes.push("The exponent plays no part: it belongs to the objective ratio.");
  }
  if (choice && objectiveValue(goal, choice) === null) {
    const digits = formatNumber(logRatio(goal.exponent, choice) / Math.LN10);
    notes.push(`The ratio, about 10^${digits}, is out of the range of a number. The search used its logarithm.`);
  }
  return notes;
}

export async function optimizePullingScenario(
  scenario: PullingScenario,
  run: ScenarioRun,
): Promise<Outcome<TuningResult>> {
  const { servers, given } = readPullingScenario(scenario);
  const goal = readGoal(scenario);
  const space = readSpace(ringOf(servers), given, scenario.optimize?.minRate ?? 0);
  const control = run.control("Tuning");
  const { status, reason, choice, bound, edge, cutOff, nearest } = tune(space, goal, control);
  // Only on unequal servers can the baselines take long enough to be worth cutting short.
  const baselines = listBaselines(scenario, space, goal, choice, isEqual(space.ring) ? UNCONTROLLED : control);
  const { stoppedEarly } = run;
  const curves = run.curves && !stoppedEarly && isSurveyable(space);
  const rival = bestBaseline(baselines, goal);
  const beaten = rival && choice && merit(goal, rival.setting) > merit(goal, choice) + WORTH_A_CHANGE;
  const result: TuningResult = {
    model: "pulling",
    kind: "tuning",
    status,
    reason,
    ...(stoppedEarly && { stoppedEarly }),
    ...serverFields(servers),
    goal: { ...goal, minRate: space.floor },
    objective: { name: goal.objective, value: choice && objectiveValue(goal, choice), bound },
    design: choice && { strategy: choice.strategy },
    edge,
    cutOff,
    nearest,
    baselines,
    betterKind: beaten ? { strategy: rival.setting.strategy, value: objectiveValue(goal, rival.setting) } : null,
    notes: listNotes(scenario, space, goal, choice),
    evaluation: choice && evaluationOf({ ...servers, strategy: choice.strategy }),
    ...(curves && settles(space.ring, space.top, space.floor) && surveyAround(space, choice)),
    ...(curves &&
      choice && { objectiveCurve: traceObjective(space, goal, choice), byServers: tuneByServers(space, goal, choice) }),
  };
  const { candidates: _, ...kept } = scenario;
  const withStrategy = (strategy: Strategy): PullingScenario => ({ ...kept, strategy: strategy as GivenStrategy });
  return {
    result,
    scenario: choice && withStrategy(choice.strategy),
    tables: [],
    ...(rival && { rival: { name: rival.name, scenario: withStrategy(rival.setting.strategy) } }),
  };
}
