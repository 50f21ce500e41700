// An imported scenario as files: a short YAML text with comments, and a table each of servers and jobs.
import { isScalar, isSeq, parseDocument, visit } from "yaml";
import { scenarioFiles, type TextFile } from "../design-files.js";
import type { PoolScenario } from "../pool/schema.js";
import { escapeUnprintable, LARGE_SCENARIO } from "../write.js";
import type { Assumption } from "./findings.js";
import type { Format } from "./format.js";

export const SCENARIO_FILE = "scenario.yaml";

function commentsFor({ server, job, zone }: Format["nouns"]): Map<unknown, string> {
  return new Map([
    ["system", 'With this, "optimize --out" writes a plan for the system under apply/.'],
    ["servers", `A row a ${server}.`],
    ["jobs", `A row a ${job}. One with "servers" keeps its number of copies, and none has two on one ${server}.`],
    ["optimize", "The rules that every plan keeps."],
    ["spread", `A ${job}'s copies are as even over the ${zone}s as can be.`],
    ["maxFill", "The share of each disk that a plan may fill."],
    ["replicas", `The search chooses each ${job}'s number of copies.`],
    ["assumptions", "Every report repeats these. Above each is what would replace it."],
  ]);
}

export function importedFiles(scenario: PoolScenario, assumptions: readonly Assumption[], format: Format): TextFile[] {
  const [own, ...tables] = scenarioFiles(scenario, SCENARIO_FILE, (list) => `scenario-${list}.csv`);
  if (own.content.length > LARGE_SCENARIO) return [own, ...tables];
  const document = parseDocument(own.content);
  const comments = commentsFor(format.nouns);
  const comment = (text: string): string => text.replace(/^/gm, " ");
  document.commentBefore = comment(
    `Imported from ${format.title} dumps. Another import to this folder replaces this file.`,
  );
  visit(document, {
    Pair(_, { key, value }) {
      const text = isScalar(key) && comments.get(key.value);
      if (!text) return;
      key.commentBefore = comment(text);
      if (key.value === "optimize" && value) Object.assign(value, { flow: false });
      if (key.value !== "assumptions" || !isSeq(value)) return;
      value.flow = false;
      for (const [i, item] of value.items.entries())
        if (isScalar(item)) item.commentBefore = comment(assumptions[i].remedy);
    },
  });
  const style = { lineWidth: 0, flowCollectionPadding: false, blockQuote: false, doubleQuotedAsJSON: true };
  return [{ file: own.file, content: escapeUnprintable(document.toString(style)) }, ...tables];
}
