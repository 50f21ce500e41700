import type { Goal } from "../../optimizers/pulling/goal.js";
import type { PullingEvaluation, StrategyBaseline, TuningResult } from "../../scenarios/pulling/result.js";
import type { Performance } from "../../src/pulling/closed-forms.js";
import type { Strategy } from "../../src/pulling/strategy.js";
import { formatCount, formatNumber, listNames } from "../../src/text.js";
import { type Block, chart, paragraph, type ReportParts, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { relativeTo, searchCertainty } from "../search.js";
import {
  describeFigures,
  describeScaling,
  equalThroughputSection,
  exactFigures,
  leadSection,
  pullingAssumptions,
  tradeOffSection,
} from "./parts.js";
import { serverSection } from "./servers.js";
import { describeRule, describeSetting } from "./strategy-words.js";

function objectiveSymbol({ objective, exponent }: Goal): string {
  if (objective !== "ratio") return objective === "throughput" ? "T" : "B";
  return `T${["", "", "²", "³"][exponent] ?? `^${formatNumber(exponent)}`}/B`;
}

function describeLimits({ minThroughput, maxBalance, minRate }: TuningResult["goal"]): string {
  const limits = [
    minThroughput !== undefined && `a throughput of at least ${formatNumber(minThroughput)}`,
    maxBalance !== undefined && `an imbalance of at most ${formatNumber(maxBalance)}`,
    minRate > 0 && `every rate at least ${formatNumber(minRate)}`,
  ];
  return listNames(limits.filter((limit) => limit !== false));
}

/** "the least imbalance with a throughput of at least 3". */
function describeGoal(goal: TuningResult["goal"]): string {
  const limits = describeLimits(goal);
  const aim = {
    ratio: `the best trade between throughput and imbalance (the most ${objectiveSymbol(goal)})`,
    throughput: "the most throughput",
    balance: "the least imbalance",
  }[goal.objective];
  return `${aim}${limits && ` with ${limits}`}`;
}

function describeChange({ baselines }: TuningResult, chosen: Performance): Inline {
  const current = baselines.find(({ name }) => name === "current");
  if (!current) return false;
  if (!current.setting) return "Under the current setting, the servers never settle.";
  const { throughput, balance } = current.setting;
  return md`T is ${relativeTo(chosen.throughput, throughput)} now, and B is ${relativeTo(chosen.balance, balance)} now.`;
}

function describeRival({ goal, objective, betterKind, speeds }: TuningResult): Inline {
  if (!betterKind || betterKind.value === null) return false;
  const { strategy } = betterKind;
  return [
    md`${objectiveSymbol(goal)} is ${objective.value}; a ${strategy.kind} strategy (${describeSetting(strategy, speeds)}) `,
    md`would reach ${betterKind.value}, if your servers can follow it.`,
  ];
}

function describeChoice(result: TuningResult, chosen: PullingEvaluation & Performance, units: Units): Inline[] {
  const { goal, edge, cutOff, speeds } = result;
  const figures = describeFigures(chosen, units);
  if (cutOff) {
    return [
      md`**The best setting lies on the ${edge} edge of the range, where it is of little use**: ${describeSetting(chosen.strategy, speeds)}.`,
      figures,
      edge === "upper"
        ? "For a setting that keeps the servers in step, lower maxBalance or the exponent."
        : "For a setting that gets work done, use an exponent above 1, or set minThroughput or minRate.",
    ];
  }
  return [
    md`For ${describeGoal(goal)}, let each server work at **${describeRule(chosen.strategy, speeds)}**.`,
    describeScaling(speeds),
    figures,
    describeChange(result, chosen),
    describeRival(result),
    edge !== null && md`The setting lies on the ${edge} edge of its range.`,
  ];
}

function describeFailure({ goal, status, reason, nearest, speeds }: TuningResult): Inline[] {
  const verdict = status === "infeasible" ? "No setting has" : "No setting was found with";
  const name = nearest?.name === "balance" ? "imbalance" : "throughput";
  return [
    md`**${verdict} ${describeLimits(goal)}.** ${reason}`,
    nearest?.strategy
      ? md`The nearest ${name} that can be reached is **${nearest.value}** (${describeSetting(nearest.strategy, speeds)}).`
      : nearest !== null && md`The ${name} can come as near as you like to **${nearest.value}**, and never reaches it.`,
  ];
}

function objectiveSection({ goal, objective, objectiveCurve = [] }: TuningResult, chosen: PullingEvaluation): Block {
  const { strategy } = chosen;
  const place = (setting: { strategy: Strategy; throughput: number | null }): number => {
    if (setting.strategy.kind === "bimodal") return setting.strategy.slow;
    return setting.strategy.kind === "window" ? setting.strategy.size : (setting.throughput ?? 0);
  };
  const axis =
    { bimodal: "Slow rate", window: "Window size (jobs)" }[strategy.kind as string] ?? "Throughput T of the table";
  const symbol = objectiveSymbol(goal);
  const points = objectiveCurve.map((setting) => ({ x: place(setting), y: setting.value }));
  if (points.length === 0 || objective.value === null) return false;
  return section(
    "The objective against the setting",
    chart({
      type: "line",
      file: "objective",
      title: `${symbol} of the ${strategy.kind} strategy`,
      x: { title: axis },
      y: { title: symbol, log: goal.objective === "ratio" && goal.exponent < 1 },
      series: [{ name: symbol, points, style: strategy.kind === "window" ? "dots" : "line" }],
      marks: [{ x: place(chosen), y: objective.value, label: "chosen" }],
    }),
  );
}

function baselineSection({ goal, objective, evaluation, baselines, speeds }: TuningResult): Block {
  const chosen: StrategyBaseline[] = evaluation?.stable
    ? [{ name: "chosen", value: objective.value, setting: evaluation }]
    : [];
  const all = [...chosen, ...baselines];
  const [ratio, noted] = [goal.objective === "ratio", all.some(({ note }) => note)];
  const row = ({ name, value, note = "", setting }: StrategyBaseline): Inline[] => [
    ...[
      name,
      setting && describeSetting(setting.strategy, speeds),
      setting?.throughput ?? null,
      setting?.balance ?? null,
    ],
    ...(ratio ? [value] : []),
    ...(noted ? [note] : []),
  ];
  const columns = [
    "Strategy",
    "Setting",
    "T",
    "B",
    ...(ratio ? [objectiveSymbol(goal)] : []),
    ...(noted ? ["Note"] : []),
  ];
  return section("The strategies on your goal", table(columns, all.map(row)));
}

function ringSizeSection({ byServers = [], speeds, servers: own, goal }: TuningResult): Block {
  const rows = byServers.map(({ servers, choice }) => [
    servers === own ? md`**${formatCount(servers)}**` : formatCount(servers),
    choice ? describeSetting(choice.strategy, speeds) : "none within the limits",
    choice && choice.throughput / servers,
    choice && choice.balance / servers,
  ]);
  const limited = (goal.maxBalance ?? goal.minThroughput) !== undefined;
  return section(
    "With another number of servers",
    rows.length > 0 && limited && paragraph("The limits on T and B grow in proportion to the number of servers."),
    table(["Servers", "Best setting", "T per server", "B per server"], rows),
  );
}

export function tuningReport(result: TuningResult, units: Units): ReportParts {
  const { evaluation, survey, goal, status, objective } = result;
  const chosen = evaluation?.stable ? evaluation : null;
  return {
    title: "Rate adaptation",
    answer: chosen ? describeChoice(result, chosen, units) : describeFailure(result),
    certainty: [
      // Without a design, the answer has given the reason already.
      ...searchCertainty(chosen ? result : { ...result, reason: "" }),
      status === "best-found" &&
        objective.bound !== null &&
        md`No ${chosen?.strategy.kind === "table" ? md`table with this \`from\` and range of rates` : "setting of this strategy"} has ${objectiveSymbol(goal)} ${goal.objective === "balance" ? "under" : "over"} ${objective.bound}.`,
      chosen !== null && exactFigures(chosen.method),
    ],
    body: [
      chosen !== null && objectiveSection(result, chosen),
      survey && tradeOffSection(survey, chosen && { ...chosen, label: "chosen" }, units),
      chosen !== null && serverSection(chosen, units),
      chosen !== null && leadSection(chosen),
      baselineSection(result),
      survey && equalThroughputSection(survey, result),
      ringSizeSection(result),
    ],
    assumptions: pullingAssumptions([result]),
  };
}
