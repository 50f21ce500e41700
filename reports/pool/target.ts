// Whether a scenario's target is met, and how far its traffic can grow.
import type { PoolEvaluation, TargetCheck, TargetResult } from "../../scenarios/pool/result.js";
import { limitName } from "../../src/systems/target.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";

type Limit = Pick<TargetCheck, "figure" | "level">;

/** "by 12%" or "14-fold". */
export function growthBy(factor: number): Inline {
  return factor < 11 ? md`by **${percent(factor - 1)}**` : md`**${Number(factor.toPrecision(3))}-fold**`;
}

export function limitValue(limit: Limit, units: Units, value: number | null, halfWidth?: number): string {
  return limit.figure === "bottleneckLoad" ? figure(value) : units.time(value, halfWidth);
}

/** " in profile night, after the loss of db-2", as far as those apply. */
function caseOf({ layer, profile, lost }: TargetResult): string {
  const parts = [
    layer !== undefined && `in layer ${layer}`,
    profile !== undefined && `in profile ${profile}`,
    lost !== undefined && `after the loss of ${lost}`,
  ].filter(Boolean);
  return parts.length > 0 ? ` ${parts.join(", ")}` : "";
}

function whyNoValue(check: TargetCheck): string {
  if (!check.unmeasured) return "the pool is overloaded";
  return check.met
    ? `no request counts toward ${limitName(check)}`
    : `too few simulated requests lay beyond ${limitName(check)} to estimate it`;
}

/** The limit that is nearest, or furthest past. */
export function tightest(checks: readonly TargetCheck[]): TargetCheck {
  const ratio = ({ value, halfWidth = 0, most, met }: TargetCheck): number =>
    value === null ? (met ? 0 : Number.MAX_VALUE) : (value + halfWidth) / most;
  return checks.reduce((worst, check) => (ratio(check) > ratio(worst) ? check : worst));
}

export function targetSummary({ target }: Pick<PoolEvaluation, "target">, units: Units): Inline {
  if (!target) return false;
  const { met, exact, afterLoss, checks } = target;
  const check = tightest(checks);
  const { value, halfWidth, most } = check;
  const against = `against a limit of ${limitValue(check, units, most)}`;
  const state =
    value === null
      ? `${whyNoValue(check)}${caseOf(target)}`
      : `${limitName(check)} is ${limitValue(check, units, value, halfWidth)}${caseOf(target)}, ${against}`;
  const about = !exact && " (a cautious estimate, from the top of the interval)";
  // An estimate does not support a third digit, or fractions of a percent.
  const growth = exact || !target.growth ? target.growth : Math.floor(100 * target.growth) / 100 || target.growth;
  if (met) {
    const amount = growth !== null && (growth === 1 && !exact ? md`by **under 1%**` : growthBy(growth));
    const room = amount && md` Traffic can grow ${amount}${about} before it is missed.`;
    return md`**The target is met**${afterLoss && `, also after the loss of any one ${afterLoss}`}: ${state}.${room}`;
  }
  const close = value !== null && value <= most && " An estimate meets a limit only if its whole interval does.";
  const cure = growth
    ? md`Traffic must fall by **${percent(1 - growth)}**${about} to meet it.`
    : check.unmeasured
      ? "Ask for a lower percentile, or simulate more requests."
      : "No traffic is light enough to meet it.";
  return md`**The target is missed**: ${state}.${close} ${cure}`;
}

/** Left out when the first sentences have said it all. */
export function targetSection({ target }: Pick<PoolEvaluation, "target">, units: Units): Block {
  if (!target || target.checks.length < 2) return false;
  const rows = target.checks.map((check) => [
    limitName(check),
    check.value === null && !check.unmeasured ? "unstable" : limitValue(check, units, check.value, check.halfWidth),
    limitValue(check, units, check.most),
    check.met ? "met" : "missed",
  ]);
  return section(
    "The target",
    caseOf(target) !== "" && paragraph(md`The least room is left${caseOf(target)}. The figures there:`),
    table(["Figure", "Value", "Limit", "Verdict"], rows),
  );
}
