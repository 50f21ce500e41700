import type { Result } from "../scenarios/results.js";
import { applySection } from "./apply/index.js";
import { type Block, bullets, codeBlock, flatten, paragraph, type ReportParts, section } from "./blocks.js";
import { comparisonReport } from "./comparison/index.js";
import { Units } from "./figures.js";
import { md, toMarkdown } from "./markdown.js";
import { networkReport } from "./network/index.js";
import { placementReport } from "./placement/index.js";
import { poolReport } from "./pool/index.js";
import { pullingReport } from "./pulling/index.js";
import { simulationReport, verificationSection } from "./simulation/index.js";
import { weightsReport } from "./weights/index.js";

export interface ReportOptions {
  /** The command line that reproduces the report. */
  readonly command?: string;
  /** False gives the text alone, with no links to pictures. Default true. */
  readonly charts?: boolean;
}

export interface Report {
  readonly markdown: string;
  /** The SVG files that the Markdown links to, to be written beside it. */
  readonly charts: readonly { readonly file: string; readonly svg: string }[];
}

function partsOf(result: Result, units: Units): ReportParts {
  if (result.kind === "simulation") return simulationReport(result, units);
  if (result.model === "pulling") return pullingReport(result, units);
  if (result.model !== "pool") return networkReport(result, units);
  if (result.kind === "placement") return placementReport(result, units);
  if (result.kind === "weights") return weightsReport(result, units);
  return result.kind === "comparison" ? comparisonReport(result, units) : poolReport(result, units);
}

/** The Markdown report of any result, with its charts. */
export async function renderReport(result: Result, options: ReportOptions = {}): Promise<Report> {
  const units = new Units(result.timeUnit, result.sizeUnit);
  const parts = partsOf(result, units);
  const document: Block = [
    { markdown: `# ${toMarkdown(result.name ?? parts.title)}` },
    paragraph(...parts.answer),
    parts.cautions?.map((caution) => paragraph(caution)),
    section(
      "How sure this is",
      bullets([...parts.certainty, ...(result.assumptions ?? []).map((one) => md`**Assumed.** ${one}`)]),
    ),
    "verification" in result && result.verification && verificationSection(result.verification, units),
    parts.body,
    "apply" in result && result.apply && applySection(result.apply),
    section("Assumptions", bullets(parts.assumptions)),
    section("Reproduce", options.command !== undefined && codeBlock(options.command, "sh")),
  ];

  const pieces: string[] = [];
  const charts: { file: string; svg: string }[] = [];
  for (const block of flatten(document)) {
    if ("markdown" in block) pieces.push(block.markdown);
    else if (options.charts !== false) {
      const file = `${block.chart.file}.svg`;
      charts.push({ file, svg: await (await import("./draw.js")).drawChart(block.chart) });
      pieces.push(`![${toMarkdown(block.chart.title)}](${file})`);
    }
  }
  // Without its charts a section may be left with only its heading.
  const isHeading = (piece = "## "): boolean => piece.startsWith("## ");
  const kept = pieces.filter((piece, i) => !(isHeading(piece) && isHeading(pieces[i + 1])));
  return { markdown: `${kept.join("\n\n")}\n`, charts };
}
