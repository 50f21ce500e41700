import type { PlacementResult } from "../../scenarios/placement/index.js";
import { type Block, bullets, paragraph, type ReportParts, section } from "../blocks.js";
import { md } from "../markdown.js";
import { policyAssumptions } from "../pool/parts.js";
import { searchCertainty } from "../search.js";

export function conflictSection({ conflicts }: PlacementResult): Block {
  const points = conflicts.map(
    ({ rules, problem, mend, sufficient }) =>
      md`${problem} **${mend}** ${sufficient && "A design then exists. "}Rules at fault: ${rules.join(", ")}.`,
  );
  const enough =
    conflicts.some(({ sufficient }) => !sufficient) &&
    "A fix that does not say that a design then exists may not be enough alone.";
  return section("Conflicts and fixes", bullets(points), paragraph(enough));
}

export function noDesignReport(result: PlacementResult, baselines: Block): ReportParts {
  const { status, conflicts, rules, policy } = result;
  const first = conflicts.find(({ sufficient }) => sufficient);
  const headline =
    status === "infeasible"
      ? md`**No placement is possible** under these rules.`
      : md`**No placement was found** that is stable and keeps these rules.`;
  // The answer has given the first conflict already.
  const reason =
    conflicts.length > 0 && result.proof ? `No stable placement keeps every rule, by ${result.proof}.` : result.reason;
  return {
    title: "Placement",
    answer: [
      headline,
      conflicts[0]?.problem,
      conflicts[0]?.mend,
      first &&
        first !== conflicts[0] &&
        md`That is needed, but may not be enough. One change that is enough: ${first.mend}`,
    ],
    certainty: [...searchCertainty({ ...result, reason }), md`The rules: ${rules.join("; ")}.`],
    body: [conflictSection(result), baselines],
    assumptions: policyAssumptions(policy),
  };
}
