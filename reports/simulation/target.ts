// The targets of several designs, side by side.
import type { TargetCheck, TargetResult } from "../../scenarios/pool/result.js";
import { limitName } from "../../src/systems/target.js";
import { formatNumber, listNames } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { limitValue, targetSummary } from "../pool/target.js";
import { roughPercent } from "./parts.js";

/** "p99 at most 250 ms and mean response time at most 80 ms, even after the loss of any zone". */
function targetText({ checks, afterLoss }: TargetResult, units: Units): string {
  const limits = checks.map((check) => `${limitName(check)} at most ${limitValue(check, units, check.most)}`);
  return `${listNames(limits)}${afterLoss ? `, even after the loss of any ${afterLoss}` : ""}`;
}

/** "profile peak, without db-2", or nothing where there is only one case. */
function tightestCase({ profile, layer, lost, afterLoss }: TargetResult): string {
  return [
    profile !== undefined && `profile ${profile}`,
    layer !== undefined && `layer ${layer}`,
    lost !== undefined && `without ${afterLoss} ${lost}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** What traffic may or must do for the target to be just met. An estimate's last digit would be noise. */
function roomText({ met, growth, exact }: TargetResult): string {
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
function isTooClose({ met, checks }: TargetResult): boolean {
  const straddles = ({ value, halfWidth, most }: TargetCheck): boolean =>
    value !== null && halfWidth !== undefined && value - halfWidth <= most;
  return !met && checks.every((check) => check.met || straddles(check));
}

/** Each limit's name, and its figure in the tightest case. */
function checkCells({ checks }: TargetResult, units: Units): Map<string, string> {
  return new Map(
    checks.map((check) => {
      const { value, halfWidth } = check;
      return [limitName(check), check.figure === "bottleneckLoad" ? figure(value) : units.cell(value, halfWidth)];
    }),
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
      judged.some(({ target }) => !target.exact) && "An estimate meets a limit only if its whole 95% interval does.",
    ),
    table(["Candidate", ...columns, ...titles], rows, { most: rows.length }),
  );
}

/** Which of some designs meet their target, and which has the most room. */
export function targetsAnswer(designs: readonly { name: string; target?: TargetResult }[], units: Units): Inline {
  const judged = designs.flatMap(({ name, target }) => (target ? [{ name, ...target }] : []));
  if (judged.length === 0) return false;
  if (designs.length === 1) return targetSummary(designs[0], units);
  const best = judged.reduce((a, b) => ((b.growth ?? 0) > (a.growth ?? 0) ? b : a));
  const met = judged.filter((one) => one.met).map(({ name }) => name);
  const who = met.length === designs.length ? "Every candidate" : met.length > 0 ? listNames(met, 4) : "No candidate";
  const verb = met.length > 1 && met.length < designs.length ? "meet" : "meets";
  return md`**${who} ${verb} the target**${best.growth ? md`${met.length === 1 ? ":" : md`; with ${best.name},`} ${roomText(best)}` : ""}.`;
}
