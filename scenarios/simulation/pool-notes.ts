import { type AnyPolicy, traitsOf } from "../../src/policies/index.js";
import { isSameLaw } from "../../src/simulation/service-law.js";
import { listNames, plural } from "../../src/text.js";
import type { PoolScenario } from "../pool/schema.js";
import { quote } from "../suggest.js";
import type { SimulatedPool } from "./result.js";

/** Below this many samples a job's interval rests on too little. */
const FEW_SAMPLES = 100;

export function scarcityNotes(jobs: SimulatedPool["jobs"]): string[] {
  const arriving = jobs.filter(({ rate, writeRate }) => rate > 0 || writeRate);
  const rare = arriving.filter(({ samples }) => samples < FEW_SAMPLES).map(({ name }) => quote(name));
  const silent = jobs.filter(({ rate, writeRate }) => rate === 0 && !writeRate).map(({ name }) => quote(name));
  const noTail = arriving.filter(
    ({ rate, percentiles = {} }) => rate > 0 && Object.values(percentiles).includes(null),
  ).length;
  return [
    rare.length > 0 &&
      `Fewer than ${FEW_SAMPLES} jobs of ${listNames(rare, 4)} were counted, so their figures are rough or missing. ` +
        "Raise simulate.jobs to see more of them.",
    silent.length > 0 && `No job of ${listNames(silent, 4)} ever arrives, so there is nothing to measure.`,
    noTail > 0 &&
      `A percentile is left out where fewer than ten jobs lie beyond it, as for ${plural(noTail, "kind of job", "kinds of job")}.`,
  ].filter((note) => note !== false);
}

export function unusedKeys(scenario: PoolScenario, policy: AnyPolicy): string[] {
  const { simulate = {}, include = {}, service } = scenario;
  const formulas = (["alpha", "polynomial", "failures"] as const).filter((key) => include[key] !== undefined);
  return [
    service !== undefined &&
      simulate.service !== undefined &&
      !isSameLaw(service, simulate.service) &&
      "These figures use simulate.service, which overrides the scenario's service.",
    simulate.copies === "identical" &&
      !traitsOf(policy).races &&
      `simulate.copies changes nothing under ${policy}, where no work is done twice.`,
    simulate.interruptions !== undefined &&
      !traitsOf(policy).interrupts &&
      `simulate.interruptions changes nothing under ${policy}, which interrupts no job.`,
    formulas.length > 0 && `Only "evaluate" gives ${listNames(formulas.map((key) => `include.${key}`))}.`,
    scenario.loads !== undefined && 'Only "compare" goes through the scenario\'s list of loads.',
  ].filter((note) => note !== false);
}
