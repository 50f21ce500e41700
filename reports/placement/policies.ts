// What the design would do if requests were in fact routed another way.
import type { OtherPolicy, PlacementResult } from "../../scenarios/placement/index.js";
import { traitsOf } from "../../src/policies/index.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";

/** A smaller loss is not worth a warning. */
const NOTABLE = 1.02;

/** For a scenario that named no policy. */
export function policyCautions({ policy, policyAssumed, otherPolicies = [] }: PlacementResult, units: Units): Inline[] {
  if (!policyAssumed) return [];
  const assumed = md`The scenario names no \`policy\`, so **${policy} was assumed**: a request uses all of its job's copies at once. Most systems send it to one copy; if yours does, run again with \`--policy random\`, \`primary\` or \`join-shortest-queue\`.`;
  const losses = otherPolicies.filter((row) => traitsOf(row.policy).share).map((row) => lossUnder(row, units));
  return [assumed, losses.some(Boolean) && md`**Warning.** ${losses}`];
}

function lossUnder({ policy, design, current, greedy, halfWidth }: OtherPolicy, units: Units): Inline {
  const beats = (other?: number | null): other is number =>
    typeof other === "number" && (design === null || design - (halfWidth?.design ?? 0) > NOTABLE * other);
  const better = [
    beats(current) && `the current placement has ${units.time(current)}`,
    beats(greedy) && `least-loaded greedy has ${units.time(greedy)}`,
  ].filter(Boolean);
  const fate = design === null ? "overloads a server" : `is worse: its mean response time is ${units.time(design)}`;
  const where = better.length > 0 && `, where ${better.join(" and ")}`;
  return (design === null || where) && md`Under \`${policy}\` this design ${fate}${where}. `;
}

export function policyTable({ otherPolicies = [], policy, current }: PlacementResult, units: Units): Block {
  const cell = (value: number | null, halfWidth?: number): string =>
    value === null ? "unstable" : units.cell(value, halfWidth);
  const today = current !== undefined || otherPolicies.some((row) => row.current !== null);
  const rows = otherPolicies.map((row) => [
    `${row.policy}${row.policy === policy ? " (as planned)" : ""}`,
    ...(today ? [cell(row.current, row.halfWidth?.current)] : []),
    cell(row.design, row.halfWidth?.design),
  ]);
  return section(
    "If requests are routed another way",
    rows.length > 0 && paragraph(md`The mean response time of the same placement. It was made for \`${policy}\`.`),
    table(["Policy", ...(today ? ["Now"] : []), "This placement"], rows),
  );
}
