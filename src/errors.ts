/** The keys and list positions that lead to a value, such as `["jobs", 3, "rate"]`. */
export type KeyPath = readonly (string | number)[];

/** Input that cannot be used. It says what is wrong, how to mend it and, where known, the place. */
export class InputError extends Error {
  override name = "InputError";

  constructor(
    /** What is wrong, as a sentence that gives the value received. */
    readonly problem: string,
    /** What to do about it, as a sentence. */
    readonly mend: string,
    readonly path: KeyPath = [],
    /** The file and line, once known. */
    readonly place?: string,
  ) {
    const where = place ?? formatPath(path);
    super(`${where ? `${where}: ` : ""}${problem} ${mend}`);
  }

  /** The same error at another path or place. */
  at(path: KeyPath, place?: string): InputError {
    const Kind = this.constructor as typeof InputError;
    return new Kind(this.problem, this.mend, path, place);
  }
}

/** Valid input that is past a stated limit of size or work. It is thrown before the work starts. */
export class LimitError extends InputError {
  override name = "LimitError";
}

export function formatPath(path: KeyPath): string {
  return path.map((step, i) => (typeof step === "number" ? `[${step}]` : i === 0 ? step : `.${step}`)).join("");
}
