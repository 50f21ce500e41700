import type { Goal } from "../../optimizers/placement/goals/goal.js";
import { goalOf } from "../../optimizers/placement/goals/index.js";
import { DEFAULT_POLICY, traitsOf } from "../../src/policies/index.js";
import { divide, type Measured, UNMEASURED } from "../../src/simulation/estimate.js";
import { compileLaw, isSameLaw, type ServiceLaw } from "../../src/simulation/service-law.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import { joinModels, layerModels } from "../pool/layered.js";
import { stretchOf } from "../pool/measure.js";
import { objectiveOf } from "../pool/objective.js";
import type { PoolScenario } from "../pool/schema.js";
import { judgeTarget } from "../pool/target.js";
import { limitsOf } from "../pool/target-limits.js";
import type { PullingScenario } from "../pulling/schema.js";
import type { Scenario } from "../schema.js";
import { conduct, describeService, underScenarioKeys } from "./conduct.js";
import { type Contestant, type Entry, poolEntry, pullingEntry } from "./contestant.js";
import { hasIdenticalCopies, settingsFor } from "./pool-trial.js";
import type { Verification, VerifiedFigure, VerifiedLaw } from "./result.js";

type Simulable = PoolScenario | PullingScenario;
type Law = Pick<VerifiedLaw, "name" | "modelled"> & { readonly service: ServiceLaw };

const EXPONENTIAL: ServiceLaw = { kind: "exponential" };
/** Interruptions make each job of balanced fairness many times dearer. */
const JOBS_A_LAW = { interrupted: 150_000, other: 400_000 };

/** Simulates a design and its best baseline, on the same random numbers, under sizes of low and high variance. */
export async function verifyDesign(
  given: Scenario,
  design: Scenario,
  rival: Outcome<unknown>["rival"],
  run: ScenarioRun,
): Promise<Verification> {
  const search = given as Simulable;
  const goal = search.model === "pool" ? goalOf(objectiveOf(search)) : undefined;
  const figure = figureOf(search, goal);
  const shares = search.model === "pool" && traitsOf(search.policy ?? DEFAULT_POLICY).interrupts;
  const jobs = search.simulate?.jobs ?? (shares ? JOBS_A_LAW.interrupted : JOBS_A_LAW.other);
  const laws = underScenarioKeys(() => lawsFor(search));
  // A design is written without the keys of its search.
  const sides = [design, ...(rival ? [rival.scenario] : [])].map(
    (side) => ({ ...side, simulate: search.simulate, optimize: search.optimize }) as Simulable,
  );
  const entries: Entry[] = [];
  for (const side of sides) {
    entries.push(
      side.model === "pool" ? await poolEntry(side, goal as Goal, run) : pullingEntry(side, figure, run.seed),
    );
  }
  const pairs = laws.map(({ service }) => entries.map((entry) => entry.under(service, jobs)));
  await conduct(
    pairs.flat().flatMap(({ experiments }) => experiments.map((experiment) => ({ experiment }))),
    run,
  );

  const sign = figure === "throughput" || figure === "ratio" ? 1 : -1;
  const targets = await targetsUnder(laws, sides[0], run);
  const verified = laws.map(
    (law, i): VerifiedLaw => ({
      ...law,
      service: describeService(law.service, compileLaw(law.service)),
      ...judge(pairs[i][0], pairs[i][1], sign),
      ...(targets.met[i] !== undefined && { targetMet: targets.met[i] }),
    }),
  );
  const lost = verified.some(({ outcome, breaks }) => outcome === "worse" || outcome === "unstable" || breaks);
  const won = verified.every(({ outcome }) => outcome === "better");
  const notes = [
    goal?.isTime === false &&
      `The search ranked designs by their ${goal.noun}, which job sizes do not change; this compares their mean response times.`,
    ...entries[0].notes,
    ...targets.notes,
    run.stoppedEarly !== undefined && "The run was cut short, and these simulations with it.",
  ].filter((note) => note !== false);
  return {
    gainSurvives: lost ? false : won || null,
    figure,
    ...(goal?.percentiles && { percentile: goal.percentiles[0] }),
    baseline: rival?.name ?? null,
    ...(rival?.note && { baselineNote: rival.note }),
    laws: verified,
    notes,
  };
}

function figureOf(search: Simulable, goal?: Goal): Verification["figure"] {
  if (search.model === "pulling") return search.optimize?.objective ?? "ratio";
  if (goal?.percentiles) return "percentile";
  return goal?.byJob ? "max-response-time" : "mean-response-time";
}

/** The law that the search assumed, and the others that differ from it and from each other. */
function lawsFor(search: Simulable): Law[] {
  const modelled = (search.model === "pool" && search.service) || EXPONENTIAL;
  const own = search.simulate?.service;
  const laws: Law[] = [
    { name: "low variance", service: { kind: "erlang", stages: 4 } },
    { name: "as modelled", service: modelled, modelled: true },
    { name: "high variance", service: { kind: "hyperexponential", cv: 2 } },
    { name: "the usual assumption", service: EXPONENTIAL },
    ...(own ? [{ name: "the scenario's own", service: own }] : []),
  ];
  const isNew = ({ service }: Law, i: number): boolean =>
    !isSameLaw(service, modelled) && laws.slice(0, i).every((earlier) => !isSameLaw(earlier.service, service));
  return laws.filter((law, i) => law.modelled || isNew(law, i));
}

/** Whether the design meets its target under each law, as `evaluate` would judge it: by formula where there is one. */
async function targetsUnder(
  laws: readonly Law[],
  design: Simulable,
  run: ScenarioRun,
): Promise<{ met: boolean[]; notes: string[] }> {
  const [met, notes] = [[] as boolean[], new Set<string>()];
  if (design.model !== "pool" || !design.target) return { met, notes: [] };
  for (const { service } of laws) {
    if (run.stopped()) break;
    const scenario = { ...design, service } as PoolScenario;
    const models = joinModels(await layerModels(scenario, run.seed));
    const first = models.at(0);
    const simulation = hasIdenticalCopies(scenario, first) ? settingsFor(scenario, first) : undefined;
    const request = {
      seed: run.seed,
      control: run.control("Checking the target"),
      simulation,
      stretch: stretchOf(scenario),
    };
    const verdict = judgeTarget(
      scenario,
      models,
      limitsOf(scenario, first.system.policy) ?? [],
      request,
      undefined,
      true,
    );
    met.push(verdict.target.met);
    for (const note of verdict.notes) notes.add(note);
  }
  return { met, notes: [...notes] };
}

function stabilityOf({ experiments }: Contestant): boolean | null {
  if (experiments.some(({ stable }) => stable === false)) return false;
  return experiments.every(({ stable }) => stable) || null;
}

function figureFrom(contestant: Contestant, measured: Measured): VerifiedFigure {
  const { value, halfWidth } = measured;
  const runs = contestant.experiments.map((experiment) => experiment.summary(measured));
  const run = runs.find(({ tooShort }) => tooShort) ?? runs[0];
  return { stable: stabilityOf(contestant), value, halfWidth: { value: halfWidth }, run };
}

/** `sign` is 1 where more is better, and −1 where less is. */
function judge(ours: Contestant, theirs: Contestant | undefined, sign: number): Omit<VerifiedLaw, "name" | "service"> {
  const [own, other] = [ours.measure(), theirs?.measure() ?? UNMEASURED];
  const { value: ratio, halfWidth } = divide(own, other);
  const gain = ratio === null ? null : sign * (ratio - 1);
  let outcome: VerifiedLaw["outcome"] = null;
  if (stabilityOf(ours) === false) outcome = "unstable";
  else if (stabilityOf(ours) && theirs && stabilityOf(theirs) === false) outcome = "better";
  else if (gain !== null && halfWidth !== null)
    outcome = Math.abs(gain) <= halfWidth ? "unclear" : gain > 0 ? "better" : "worse";
  const breaks = ours.breaks?.();
  return {
    design: figureFrom(ours, own),
    baseline: theirs ? figureFrom(theirs, other) : null,
    gain,
    halfWidth: { gain: halfWidth },
    outcome,
    ...(breaks && { breaks }),
  };
}
