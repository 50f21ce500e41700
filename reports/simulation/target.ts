// A target in words, for the reports of simulations and comparisons.
import type { TargetCheck, TargetResult } from "../../scenarios/pool/result.js";
import { formatNumber, listNames } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { roughPercent } from "./parts.js";

function nameOf({ figure: kind, level }: TargetCheck): string {
  if (kind === "meanResponseTime") return "mean response time";
  if (kind === "bottleneckLoad") return "bottleneck load";
  return kind === "percentiles" ? `p${level}` : `p${level} wait`;
}

/** "p99 at most 250 ms and mean response time at most 80 ms, even after the loss of any zone". */
export function targetText({ checks, afterLoss }: TargetResult, units: Units): string {
  const limits = checks.map(
    (check) =>
      `${nameOf(check)} at most ${check.figure === "bottleneckLoad" ? figure(check.most) : units.time(check.most)}`,
  );
  return `${listNames(limits)}${afterLoss ? `, even after the loss of any ${afterLoss}` : ""}`;
}

/** "profile peak, without db-2", or nothing where there is only one case. */
export function tightestCase({ profile, layer, lost, afterLoss }: TargetResult): string {
  return [
    profile !== undefined && `profile ${profile}`,
    layer !== undefined && `layer ${layer}`,
    lost !== undefined && `without ${afterLoss} ${lost}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** What traffic may or must do for the target to be just met. An estimate's last digit would be noise. */
export function roomText({ met, growth, exact }: TargetResult): string {
  if (growth === null) return "there is no traffic";
  if (growth === 0) return "no traffic is light enough";
  const change = Math.abs(growth - 1);
  const about = exact ? "" : "about ";
  if (growth >= 11) return `traffic can grow ${about}${formatNumber(Number(growth.toPrecision(exact ? 3 : 2)))}-fold`;
  const amount =
    !exact && change < 0.01 ? "under 1%" : about + roughPercent(exact ? change : Math.round(100 * change) / 100);
  return `traffic ${met ? "can grow" : "must fall"} by ${amount}`;
}

/** Whether an estimate missed only because its interval reaches past the limit. */
export function isTooClose({ met, checks }: TargetResult): boolean {
  const straddles = ({ value, halfWidth, most }: TargetCheck): boolean =>
    value !== null && halfWidth !== undefined && value - halfWidth <= most;
  return !met && checks.every((check) => check.met || straddles(check));
}

export function targetAnswer(target: TargetResult, units: Units): Inline {
  const verdict = target.met
    ? "is met"
    : isTooClose(target)
      ? "is too close to call, and counts as missed"
      : "is missed";
  return md`**The target ${verdict}** (${targetText(target, units)}): ${roomText(target)}.`;
}

/** Each limit's name, and its figure in the tightest case. */
export function checkCells({ checks }: TargetResult, units: Units): Map<string, string> {
  return new Map(
    checks.map((check) => {
      const { value, halfWidth } = check;
      return [nameOf(check), check.figure === "bottleneckLoad" ? figure(value) : units.cell(value, halfWidth)];
    }),
  );
}

export const WHOLE_INTERVAL = "An estimate meets a limit only if its whole 95% interval does.";

export function targetSection(target: TargetResult | undefined, units: Units): Block {
  if (!target) return false;
  const cells = checkCells(target, units);
  const rows = target.checks.map((check) => [
    nameOf(check),
    cells.get(nameOf(check)),
    check.figure === "bottleneckLoad" ? figure(check.most) : units.cell(check.most),
    check.met ? "yes" : md`**no**`,
  ]);
  const where = tightestCase(target);
  return section(
    "Target",
    paragraph(where && md`The tightest case is: ${where}.`, !target.exact && WHOLE_INTERVAL),
    table(["Figure", where ? "In that case" : "Now", "At most", "Met"], rows, { most: rows.length }),
  );
}

/** One row for each design that has a target, with the most room first. */
export function targetsSection(designs: readonly { name: string; target?: TargetResult }[], units: Units): Block {
  const judged = designs
    .flatMap(({ name, target }) => (target ? [{ name, target, cells: checkCells(target, units) }] : []))
    .sort((a, b) => (b.target.growth ?? 0) - (a.target.growth ?? 0));
  const texts = [...new Set(judged.map(({ target }) => targetText(target, units)))];
  const names = [...new Set(judged.flatMap(({ cells }) => [...cells.keys()]))];
  const cases = judged.some(({ target }) => tightestCase(target));
  const rows = judged.map(({ name, target, cells }) => [
    name,
    ...(texts.length > 1 ? [targetText(target, units)] : []),
    target.met ? "yes" : isTooClose(target) ? "too close to call" : md`**no**`,
    roomText(target),
    ...(cases ? [tightestCase(target) || null] : []),
    ...names.map((limit) => cells.get(limit) ?? null),
  ]);
  const titles = names.map((name) => (/^p\d/.test(name) ? name : name[0].toUpperCase() + name.slice(1)));
  const columns = [...(texts.length > 1 ? ["Target"] : []), "Met", "Room", ...(cases ? ["Tightest case"] : [])];
  return section(
    "Target",
    paragraph(
      texts.length === 1 && md`The target is ${texts[0]}.`,
      cases && "The figures are those of each candidate's tightest case.",
      judged.some(({ target }) => !target.exact) && WHOLE_INTERVAL,
    ),
    table(["Candidate", ...columns, ...titles], rows, { most: rows.length }),
  );
}

/** Which of some designs meet their target, and which has the most room. */
export function targetsAnswer(designs: readonly { name: string; target?: TargetResult }[], units: Units): Inline {
  const judged = designs.flatMap(({ name, target }) => (target ? [{ name, ...target }] : []));
  if (judged.length === 0) return false;
  if (designs.length === 1) return targetAnswer(judged[0], units);
  const best = judged.reduce((a, b) => ((b.growth ?? 0) > (a.growth ?? 0) ? b : a));
  const met = judged.filter((one) => one.met).map(({ name }) => name);
  const who = met.length === designs.length ? "Every candidate" : met.length > 0 ? listNames(met, 4) : "No candidate";
  const verb = met.length > 1 && met.length < designs.length ? "meet" : "meets";
  return md`**${who} ${verb} the target**${best.growth ? md`; with ${best.name}, ${roomText(best)}` : ""}.`;
}
