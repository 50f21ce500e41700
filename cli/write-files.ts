import { closeSync, mkdirSync, openSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { DESIGN_SCENARIO_FILES } from "../scenarios/design-names.js";
import { InputError } from "../src/errors.js";

export interface OutputFile {
  readonly file: string;
  /** Whole, or in pieces. */
  readonly content: string | Iterable<string>;
}

function inspect(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether a file is one of the inputs, even through a link. */
function isInput(file: Stats, inputs: readonly string[]): boolean {
  return inputs.map(inspect).some((input) => input?.ino === file.ino && input.dev === file.dev);
}

/** Refuses a folder in which writing these files would fail or replace an input, even through a link. */
export function checkTargets(folder: string, files: readonly string[], inputs: readonly string[]): void {
  let existing = resolve(folder);
  while (!inspect(existing) && existing !== dirname(existing)) existing = dirname(existing);
  const mend = "Give --out another folder.";
  if (!inspect(existing)?.isDirectory()) throw new InputError("This is a file, not a folder.", mend, [], existing);
  for (const path of files.map((file) => join(folder, file))) {
    const target = inspect(path);
    if (target?.isDirectory()) throw new InputError("A folder is in the way of this output.", mend, [], path);
    if (target && isInput(target, inputs)) {
      throw new InputError("The output would overwrite this input.", mend, [], path);
    }
  }
}

const DESIGN_FILES = [
  ...DESIGN_SCENARIO_FILES,
  "placement.csv",
  "moves.csv",
  "primaries.csv",
  "fleet.csv",
  "weights.csv",
];

/** Design files in a folder that this run neither read nor wrote. They are the user's, so they are never removed. */
export function leftoverDesigns(folder: string, written: readonly OutputFile[], inputs: readonly string[]): string[] {
  return DESIGN_FILES.filter((name) => {
    const found = inspect(join(folder, name));
    return found && !isInput(found, inputs) && !written.some(({ file }) => file === name);
  });
}

/**
 * Puts off the signals that would end the process until the code that is now running has returned. A signal that has
 * a listener already waits that long.
 */
function deferSignals(): void {
  const signals = (["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const).filter((one) => !process.listenerCount(one));
  const release = (signal?: NodeJS.Signals): void => {
    for (const one of signals) process.off(one, release);
    if (signal) process.kill(process.pid, signal);
  };
  for (const one of signals) process.on(one, release);
  // Signals are delivered between two rounds of immediates.
  setImmediate(() => setImmediate(release));
}

/**
 * Writes every file aside first and then renames them all, so that a failure leaves none half written.
 * It never yields, so that a signal cannot come in between and leave a draft behind.
 */
export function writeFiles(folder: string, files: readonly OutputFile[], inputs: readonly string[]): void {
  checkTargets(
    folder,
    files.map(({ file }) => file),
    inputs,
  );
  deferSignals();
  const drafts: string[] = [];
  try {
    for (const { file, content } of files) {
      mkdirSync(join(folder, dirname(file)), { recursive: true });
      drafts.push(join(folder, dirname(file), `.${basename(file)}.${process.pid}.tmp`));
      writePieces(drafts[drafts.length - 1], typeof content === "string" ? [content] : content);
    }
    for (const [i, { file }] of files.entries()) renameSync(drafts[i], join(folder, file));
  } catch (error) {
    for (const draft of drafts) if (inspect(draft)) rmSync(draft);
    const problem = `The folder cannot be written (${(error as NodeJS.ErrnoException).code}).`;
    throw new InputError(problem, "Check its permissions and free space, or choose another.", [], folder);
  }
}

function writePieces(path: string, pieces: Iterable<string>): void {
  const descriptor = openSync(path, "w");
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}
