// From the finished trials of a scenario's layers to one result.
import { scoreIn } from "../../optimizers/placement/goals/goal.js";
import { goalOf } from "../../optimizers/placement/goals/index.js";
import { exactCost } from "../../src/systems/effort.js";
import type { Figures } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import { plainFigures } from "../../src/systems/simulated.js";
import { standingOf } from "../../src/systems/standing.js";
import { plural } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import { joinModels } from "../pool/layered.js";
import { inJobOrder, joinProfiles, worstOf } from "../pool/layers.js";
import type { PoolModel } from "../pool/model.js";
import { drainNotes, unitNotes } from "../pool/notes.js";
import { objectiveOf } from "../pool/objective.js";
import type { LayerResult } from "../pool/result.js";
import { judgeTarget } from "../pool/target.js";
import { jobRows, poolResult } from "./pool.js";
import { analyticPoolFigures } from "./pool-analytic.js";
import { scarcityNotes, unusedKeys } from "./pool-notes.js";
import type { PoolStudy, StudiedLayer } from "./pool-study.js";
import type { PoolTrial } from "./pool-trial.js";
import type { AnalyticPoolFigures, SimulatedPool } from "./result.js";

const NO_DELAY = { meanJobs: null, meanResponseTime: null };
/** The most work for the formulas of a layer that is not the worst. */
const CHEAP = 1e8;
const SCREENED = "Short runs found the worst profile, and only that one had the full run.";

/** The figures of the worst layer, and its trial. `share` is of the usual work for a target. */
export async function studyResult(
  study: PoolStudy,
  run: ScenarioRun,
  share: number,
): Promise<{ result: SimulatedPool; trial: PoolTrial }> {
  const { scenario, layers } = study;
  const measured = scenario.profiles || layers[0].name !== undefined || study.limits ? layers.map(measuredLayer) : [];
  const rows = layers[0].name === undefined ? undefined : layerRows(study, measured);
  const worst = rows ? worstOf(rows.map((row, l) => (layers[l].trial ? row : { ...row, value: -1 }))) : 0;
  const trial = layers[worst].trial as PoolTrial;
  const formulas = await analyticPoolFigures(trial, run);
  const top = { ...poolResult(trial), analytic: formulas.analytic };
  const profiles = layers.flatMap(({ survey }, l) =>
    survey ? [survey.rowsWith(measured[l].model, measured[l].figures)] : [],
  );
  const verdict = verdictOn(study, top.stable !== null && !run.stoppedEarly, worst, measured[worst]?.figures, share);
  const joined = rows ? { ...top, ...(await allJobs(layers, worst, top.analytic, run)) } : top;
  const notes = [
    ...(top.run.jobs > 0 && top.stable !== false ? scarcityNotes(joined.jobs) : []),
    ...unusedKeys(scenario, top.policy),
    ...unitNotes(scenario, trial.model.servers, trial.model.load),
    ...drainNotes(trial.model),
    ...formulas.notes,
    ...(layers[0].models.count > 1 && top.run.jobs > 0 ? [SCREENED] : []),
    ...new Set(layers.flatMap(({ survey, idle }) => (idle ? [] : (survey?.notes ?? [])))),
    ...shortLayerNotes(layers, worst),
    ...verdict.notes,
  ];
  const result = {
    ...joined,
    ...(profiles.length > 0 && { profiles: joinProfiles(profiles), worstProfile: trial.model.profile }),
    ...(rows && { layers: rows, worstLayer: layers[worst].name }),
    ...(verdict.target && { target: verdict.target }),
    notes,
  };
  return { result, trial };
}

interface MeasuredLayer {
  readonly model: PoolModel;
  readonly figures: Figures;
}

function measuredLayer({ trial, models, survey }: StudiedLayer): MeasuredLayer {
  if (trial) return { model: trial.model, figures: plainFigures(standingOf(trial.model.system), trial.experiment) };
  const model = models.at(survey?.worst ?? 0);
  return { model, figures: measure(model.system) };
}

function layerRows({ scenario, layers }: PoolStudy, measured: readonly MeasuredLayer[]): LayerResult[] {
  const goal = goalOf(objectiveOf(scenario));
  return measured.map(({ model, figures }, l) => {
    const { stable, meanResponseTime, halfWidth, bottleneck } = figures;
    return {
      ...{ name: layers[l].name ?? "", value: scoreIn(goal, figures, model.system).value, stable },
      ...{ load: model.load, bottleneckLoad: bottleneck.load, meanResponseTime },
      ...(halfWidth?.meanResponseTime && { halfWidth: { meanResponseTime: halfWidth.meanResponseTime } }),
    };
  });
}

function verdictOn(
  { scenario, layers, limits, request }: PoolStudy,
  finished: boolean,
  worst: number,
  figures: Figures,
  share: number,
): Pick<SimulatedPool, "target" | "notes"> {
  if (!limits) return { notes: [] };
  if (!finished) return { notes: ["The run was too short to say whether the target is met."] };
  const { models, survey } = layers[worst];
  const known = { profile: worst * models.count + (survey?.worst ?? 0), figures };
  return judgeTarget(scenario, joinModels(layers), limits, request, known, false, share);
}

/** The jobs of every layer in the scenario's order, and the formulas' values for them where those are quick. */
async function allJobs(
  layers: readonly StudiedLayer[],
  worst: number,
  analytic: AnalyticPoolFigures | null,
  run: ScenarioRun,
): Promise<Pick<SimulatedPool, "jobs" | "analytic">> {
  const simulated = layers.map(({ trial, models }): SimulatedPool["jobs"] =>
    trial
      ? jobRows(trial.model, trial.experiment.estimates().classes)
      : models.at(0).jobs.map(({ name, rate }) => ({ name, rate, samples: 0, ...NO_DELAY, halfWidth: NO_DELAY })),
  );
  const formulas: AnalyticPoolFigures["jobs"][] = [];
  for (const [l, { trial, jobs }] of layers.entries()) {
    const isCheap = analytic && l !== worst && trial && exactCost(trial.model.system) <= CHEAP;
    const own = l === worst ? analytic : isCheap ? (await analyticPoolFigures(trial, run)).analytic : null;
    formulas.push(own?.jobs ?? jobs.map(() => NO_DELAY));
  }
  return {
    jobs: inJobOrder(layers, simulated),
    analytic: analytic && { ...analytic, jobs: inJobOrder(layers, formulas) },
  };
}

function shortLayerNotes(layers: readonly StudiedLayer[], worst: number): string[] {
  const short = layers.filter(
    ({ trial }, l) => l !== worst && trial?.experiment.summary(trial.experiment.responseTime()).tooShort,
  );
  return short.length > 0 ? [`The run is too short to rely on for ${plural(short.length, "other layer")}.`] : [];
}
