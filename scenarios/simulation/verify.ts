import { DEFAULT_POLICY, traitsOf } from "../../src/policies/index.js";
import { divide, type Measured, UNMEASURED } from "../../src/simulation/estimate.js";
import type { Experiment } from "../../src/simulation/experiment.js";
import type { ServiceLaw, SizeLaw } from "../../src/simulation/service-law.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import type { PoolScenario } from "../pool/schema.js";
import type { PullingScenario } from "../pulling/schema.js";
import type { Scenario } from "../schema.js";
import { conduct, describeService } from "./conduct.js";
import { briefTrial } from "./pool-trial.js";
import { pullingTrial } from "./pulling.js";
import type { Verification, VerifiedFigure, VerifiedLaw } from "./result.js";

type Simulable = PoolScenario | PullingScenario;

/** A design under one law, with the figure by which it is judged. */
interface Contestant {
  readonly experiment: Experiment<unknown> & { readonly plan: { readonly law: SizeLaw } };
  measure(): Measured;
  breaks?(): VerifiedLaw["breaks"];
}

const LAWS: readonly { readonly name: string; readonly service: ServiceLaw }[] = [
  { name: "low variance", service: { kind: "erlang", stages: 4 } },
  { name: "as modelled", service: { kind: "exponential" } },
  { name: "high variance", service: { kind: "hyperexponential", cv: 2 } },
];
/** Interruptions make each job of balanced fairness many times dearer. */
const JOBS_A_LAW = { balancedFairness: 150_000, other: 400_000 };

/** Simulates a design and its best baseline, on the same random numbers, under sizes of low and high variance. */
export async function verifyDesign(
  given: Scenario,
  design: Scenario,
  rival: Outcome<unknown>["rival"],
  run: ScenarioRun,
): Promise<Verification> {
  const search = given as Simulable;
  const { simulate = {} } = search;
  const shares = search.model === "pool" && traitsOf(search.policy ?? DEFAULT_POLICY).interrupts;
  const jobs = simulate.jobs ?? (shares ? JOBS_A_LAW.balancedFairness : JOBS_A_LAW.other);
  const figure = figureOf(search);
  const own = simulate.service && simulate.service.kind !== "exponential";
  const laws = [...LAWS, ...(own ? [{ name: "the scenario's own", service: simulate.service as ServiceLaw }] : [])];
  const pairs = laws.map(({ service }) =>
    [design, ...(rival ? [rival.scenario] : [])].map((scenario) => {
      const settings = { ...simulate, jobs, service };
      return enter({ ...scenario, simulate: settings } as Simulable, search, figure, run.seed);
    }),
  );
  await conduct(pairs.flat(), run);

  const sign = figure === "throughput" || figure === "ratio" ? 1 : -1;
  const verified = laws.map(({ name, service }, i): VerifiedLaw => {
    const [ours, theirs] = pairs[i];
    return { name, service: describeService(service, ours.experiment.plan.law), ...judge(ours, theirs, sign) };
  });
  const lost = verified.some(({ outcome, breaks }) => outcome === "worse" || outcome === "unstable" || breaks);
  const won = verified.every(({ outcome }) => outcome === "better");
  const notes = [
    search.optimize?.objective === "alpha" &&
      "The search ranked designs by α; this compares their mean response times.",
    run.stoppedEarly !== undefined && "The run was cut short, and these simulations with it.",
  ].filter((note) => note !== false);
  return {
    gainSurvives: lost ? false : won || null,
    figure,
    baseline: rival?.name ?? null,
    ...(rival?.note && { baselineNote: rival.note }),
    laws: verified,
    notes,
  };
}

function figureOf(search: Simulable): Verification["figure"] {
  if (search.model === "pulling") return search.optimize?.objective ?? "ratio";
  return search.optimize?.objective === "max-response-time" ? "max-response-time" : "mean-response-time";
}

function enter(scenario: Simulable, search: Simulable, figure: Verification["figure"], seed: number): Contestant {
  if (scenario.model === "pool") {
    const { experiment, model } = briefTrial(scenario, seed);
    const slowest = (): Measured =>
      model.jobs
        .map((_, row) => experiment.responseTime(row))
        .reduce((worst, time) => (lowEnd(time) > lowEnd(worst) ? time : worst));
    return { experiment, measure: figure === "max-response-time" ? slowest : () => experiment.responseTime() };
  }
  const { experiment } = pullingTrial(scenario, seed);
  const { exponent, maxBalance, minThroughput } = (search as PullingScenario).optimize ?? {};
  const beyond = ({ value, halfWidth }: Measured, limit: number | undefined, side: number): boolean =>
    limit !== undefined && value !== null && halfWidth !== null && side * (value - limit) > 2 * halfWidth;
  return {
    experiment,
    measure: () => (figure === "ratio" ? experiment.ratio(exponent) : experiment[figure as "throughput" | "balance"]()),
    // A tuned design sits on its limit, so only a clear excess counts.
    breaks: () => {
      if (beyond(experiment.balance(), maxBalance, 1)) return "maxBalance";
      return beyond(experiment.throughput(), minThroughput, -1) ? "minThroughput" : undefined;
    },
  };
}

/** Jobs are ranked by the low ends of their intervals, so that a rare one is not the slowest by chance. */
function lowEnd({ value, halfWidth }: Measured): number {
  return value === null || halfWidth === null ? Number.NEGATIVE_INFINITY : value - halfWidth;
}

function figureFrom({ experiment }: Contestant, measured: Measured): VerifiedFigure {
  const { value, halfWidth } = measured;
  return { stable: experiment.stable, value, halfWidth: { value: halfWidth }, run: experiment.summary(measured) };
}

/** `sign` is 1 where more is better, and −1 where less is. */
function judge(ours: Contestant, theirs: Contestant | undefined, sign: number): Omit<VerifiedLaw, "name" | "service"> {
  const [own, other] = [ours.measure(), theirs?.measure() ?? UNMEASURED];
  const { value: ratio, halfWidth } = divide(own, other);
  const gain = ratio === null ? null : sign * (ratio - 1);
  let outcome: VerifiedLaw["outcome"] = null;
  if (ours.experiment.stable === false) outcome = "unstable";
  else if (ours.experiment.stable && theirs?.experiment.stable === false) outcome = "better";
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
