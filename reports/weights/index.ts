import type { WeightsResult } from "../../scenarios/weights/result.js";
import { paragraph, type ReportParts, section } from "../blocks.js";
import type { Units } from "../figures.js";
import { md } from "../markdown.js";
import { ObjectiveText } from "../objective.js";
import { evaluationCertainty, includedSections, jobTable, loadChart, policyAssumptions } from "../pool/parts.js";
import { searchCertainty } from "../search.js";
import { answer, noDesignAnswer } from "./answer.js";
import { busyChart, titleOf, weightsPicture } from "./picture.js";
import { profileSection, unseenPoint } from "./profiles.js";
import { baselineTable, layerSection, unusedOptions, weightsTable } from "./tables.js";

const TITLE = "Traffic weights";

export function weightsReport(result: WeightsResult, units: Units): ReportParts {
  const { design, evaluation } = result;
  const assumptions = [
    "Each request picks one of its job's options at random, with the weight as its chance, whatever the queues hold.",
    evaluation?.jobs.some(({ writeRate }) => writeRate) &&
      "Weights steer reads only. A write visits every server of all its job's options, even those of weight 0.",
    ...policyAssumptions(result.policy),
  ];
  if (!design || !evaluation) {
    return { title: TITLE, answer: noDesignAnswer(result), certainty: searchCertainty(result), body: [], assumptions };
  }
  const { weights } = design;
  const text = new ObjectiveText(result, units);
  const curves = [
    { name: "These weights", points: evaluation.loadCurve ?? [] },
    ...(result.baselineCurves ?? []).map(({ name, points }) => ({
      name: titleOf(name),
      points,
      style: "dashed" as const,
    })),
  ];
  return {
    title: TITLE,
    answer: answer(result, evaluation, weights, text, units),
    certainty: [...searchCertainty(result), ...evaluationCertainty(evaluation), unseenPoint(result, text)],
    body: [
      section(
        "The weights",
        paragraph(
          "An option is a server, or a set of servers, that a job's requests may be sent to.",
          "Its weight is its share of those requests, and its traffic is their rate times their work.",
        ),
        weightsPicture(result, weights),
        weightsTable(weights),
        unusedOptions(weights),
      ),
      section(
        "Against other weights",
        baselineTable(result, text),
        loadChart(curves, units, { mark: { ...evaluation, label: "This load" } }),
      ),
      layerSection(result, text),
      profileSection(result, text),
      section("How busy the servers are", busyChart(result, evaluation)),
      // A topology's rows are its options again.
      evaluation.stable && evaluation.jobs.some(({ name }) => name === weights[0].job) && jobTable(evaluation, units),
      includedSections(evaluation, units),
      section(
        "How to apply it",
        paragraph(
          md`Give your load balancer or client the \`weight\` column of \`weights.csv\`, which \`--out\` writes. No data moves.`,
          md`If it takes whole numbers, scale them up, and check the rounded ones by putting them in \`design.yaml\` and running \`poolwright evaluate\`.`,
          "Weights suit the traffic that they were tuned for, so tune again when that changes.",
        ),
      ),
    ],
    assumptions,
  };
}
