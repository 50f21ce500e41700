import { listNames } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { Warn } from "../source.js";

export interface Assumption {
  readonly text: string;
  /** What would replace it: a sentence, then any commands, each on its own line. */
  readonly remedy: string;
}

/** What an import has to tell its user. */
export class Findings {
  readonly recognized: { readonly file: string; readonly content: string }[] = [];
  readonly assumptions: Assumption[] = [];

  constructor(private readonly onWarning: Warn) {}

  readonly warn = (message: string): void => this.onWarning(oneLine(message));

  /** A figure or rule that the dumps do not give. Every report repeats it. */
  assume(text: string, ...remedy: readonly string[]): void {
    const line = oneLine(text);
    const most = INPUT_LIMITS.nameLength;
    this.assumptions.push({
      text: line.length > most ? `${line.slice(0, most - 3)}...` : line,
      remedy: remedy.join("\n"),
    });
  }

  /** An assumption that can change the plan, so that it is a warning too. */
  doubt(text: string, ...remedy: readonly string[]): void {
    this.assume(text, ...remedy);
    const [sentence, ...commands] = remedy;
    this.warn(`${text} ${sentence} ${commands.join("; ")}`.trim());
  }
}

/** A name from a dump must not steer the terminal. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
}

/** A few of some names, for a message. */
export function few(names: Iterable<string>): string {
  return listNames(
    [...names].map((name) => (name.length > 80 ? `${name.slice(0, 77)}...` : name)),
    4,
  );
}
