// The first paragraph: what to do, what it gains, and how much more load it takes.
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import type { OptionWeight, WeightsResult } from "../../scenarios/weights/result.js";
import { formatCount, listNames } from "../../src/text.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import { fullest, headroom, targetSummary } from "../pool/parts.js";

const UNCHANGED = 1e-7;

export function answer(
  result: WeightsResult,
  evaluation: PoolEvaluation,
  weights: readonly OptionWeight[],
  text: ObjectiveText,
  units: Units,
): Inline[] {
  const { objective, baselines, load, maxLoad, profiles = [], layers, baselineCurves: [first] = [] } = result;
  const unused = weights.filter(({ weight }) => weight === 0).length;
  const gains = baselines.flatMap((baseline) =>
    baseline.value === null ? [] : [`${text.against(baseline)} ${baseline.name} weights`],
  );
  const lacking = baselines.filter(({ value }) => value === null);
  const where = layers
    ? md`Averaged over the ${formatCount(layers.length)} layers${profiles.length > 1 && ", each in its worst profile"}`
    : profiles.length > 1
      ? md`In **${result.worstProfile}**, the worst of the ${formatCount(profiles.length)} profiles`
      : md`At load ${load}`;
  return [
    !evaluation.stable && md`**These weights overload the pool**, though they spread the load as well as any found.`,
    weights.every(({ weight, current }) => Math.abs(weight - current) < UNCHANGED)
      ? "Keep the weights as they are: the search found none better."
      : md`Set the weights below${unused > 0 && md`, which leave ${formatCount(unused)} of the ${formatCount(weights.length)} options unused`}.`,
    md`${where}, ${text.name} is then **${text.sentence(objective)}**${gains.length > 0 && `, ${listNames(gains)}`}.`,
    [...new Set(lacking.map(({ note }) => note))].map((note, i) => {
      const names = lacking.filter((one) => one.note === note).map(({ name }) => name);
      return md`${i > 0 && " "}With ${names.join(" or ")} weights the pool is ${note ?? "unstable"}.`;
    }),
    evaluation.stable &&
      !layers &&
      text.meanBeside(evaluation, first && { name: `${first.name} weights`, points: first.points }),
    targetSummary(evaluation, units),
    headroom(evaluation),
    !layers &&
      evaluation.stable &&
      fullest(evaluation).load > 1.01 * (load / maxLoad) &&
      md`Weights for the objective \`bottleneck-load\` would let it grow ${maxLoad < 11 * load ? md`by up to ${percent(maxLoad / load - 1)}` : md`up to ${maxLoad / load}-fold`}.`,
  ];
}

export function noDesignAnswer({
  status,
  load,
  maxLoad,
  bottleneck,
  bottleneckProfiles,
  cap,
}: WeightsResult): Inline[] {
  if (status !== "infeasible")
    return [md`**No weights were found** at load ${load}, though some may carry a load of up to ${maxLoad}.`];
  const isOverCap = cap !== undefined && load < maxLoad * (1 - 1e-12);
  const several = bottleneck.servers.length > 1;
  const when =
    bottleneckProfiles &&
    md` in ${bottleneckProfiles.length > 1 ? "one of the profiles" : "the profile"} ${listNames(bottleneckProfiles, 6)}`;
  const cut = 1 - maxLoad / load;
  return [
    isOverCap
      ? md`**No weights keep the bottleneck's load under ${cap.load}** at load ${load}.`
      : md`**No weights are stable** at load ${load}.`,
    md`The bottleneck is ${several ? "servers" : "server"} ${listNames(bottleneck.servers, 20)}: however the traffic of ${bottleneck.jobs.length > 1 ? "jobs" : "job"} ${listNames(bottleneck.jobs)} is split, ${several ? "one of them" : "it"} gets at least **${percent(bottleneck.load)}** of its capacity${when}.`,
    isOverCap
      ? md`Raise \`maxBottleneckLoad\` above ${bottleneck.load}, or add capacity there.`
      : md`Traffic must fall${cut > 1e-9 && md` by more than ${percent(cut)}`}, to a load below ${maxLoad}, unless those servers get more capacity or those jobs get other options.`,
  ];
}
