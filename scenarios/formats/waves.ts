// The numbered files of a plan that runs in waves.
import type { TextFile } from "../design-files.js";
import type { PlacementDesign } from "../placement/result.js";
import { few } from "./findings.js";

export const APPLY_FOLDER = "apply";
export const WAVE_FILES = /^(?:wave|rollback)-\d{3,}\.json$/;

export interface Waves {
  readonly files: TextFile[];
  /** The waves' numbers as the files have them. */
  readonly numbers: readonly string[];
}

/** A file for each wave that has something to do, and one that undoes it. */
export function waveFiles<Item>(
  waves: Iterable<readonly Item[]>,
  write: (items: readonly Item[], undo: boolean) => string,
): Waves {
  const filled = [...waves].filter((items) => items.length > 0);
  const width = Math.max(3, String(filled.length).length);
  const numbers = filled.map((_, i) => String(i + 1).padStart(width, "0"));
  const files = filled.flatMap((items, i) => [
    { file: `${APPLY_FOLDER}/wave-${numbers[i]}.json`, content: write(items, false) },
    { file: `${APPLY_FOLDER}/rollback-${numbers[i]}.json`, content: write(items, true) },
  ]);
  return { files, numbers };
}

/** How to go through the waves, for the second of two steps whose commands use `$WAVE`. */
export function inTurn({ numbers }: Waves): string {
  if (numbers.length === 1) return "This plan has no other wave.";
  const others = numbers.length === 2 ? "" : `, and so on up to \`${numbers.at(-1)}\``;
  return `Then repeat the step above and this one with \`WAVE=${numbers[1]}\`${others}.`;
}

export function strainCautions({ moves }: PlacementDesign): string[] {
  const strained = new Set(moves.filter(({ breaks }) => breaks).map(({ job }) => job));
  if (strained.size === 0) return [];
  return [`The move of ${few(strained)} breaks a rule until a later wave; moves.csv says which. Make room first.`];
}
