// The part of a report that says how to bring its design about on the scenario's `system`.
import type { Application } from "../../scenarios/formats/format.js";
import { plural } from "../../src/text.js";
import { type Block, codeBlock, paragraph, section } from "../blocks.js";
import { type Inline, Markdown, md } from "../markdown.js";

/** A step's text marks its code with backticks. */
function withCode(text: string): Inline {
  return text.split("`").map((piece, i) => (i % 2 === 0 ? piece : new Markdown(`\`${piece}\``)));
}

export function applySection({ files, cautions, steps }: Application): Block {
  const where =
    files.length > 0
      ? md`With \`--out\`, the plan is ${plural(files.length, "file")} under \`apply/\`, beside this report. Run these commands in the report's folder.`
      : cautions.length === 0 && "There is nothing to apply: the cluster holds this design already.";
  return section(
    "How to apply it",
    paragraph(where),
    cautions.map((caution) => paragraph(md`**Take care.** ${caution}`)),
    steps.map(({ title, text, commands }, i) => [
      paragraph(md`**${i + 1}. ${title}.** ${withCode(text)}`),
      commands !== undefined && codeBlock(commands, "sh"),
    ]),
  );
}
