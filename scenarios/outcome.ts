import type { RunOptions } from "../optimizers/run-control.js";
import { Run } from "../optimizers/run-control.js";
import type { Candidate } from "./candidates.js";
import type { TimeUnit } from "./fields.js";
import type { Scenario } from "./schema.js";

export interface Options extends RunOptions {
  /** False leaves out the curves that only a report draws, which saves their evaluations. Default true. */
  readonly curves?: boolean;
  /** For `optimize`: simulate the design and its best baseline under other service-time laws. */
  readonly verify?: boolean;
  /** Receives what a user should hear at once, such as a key that is ignored. The result's notes hold it too. */
  readonly onWarning?: (message: string) => void;
}

/** A run of one command on a scenario. */
export class ScenarioRun extends Run {
  readonly curves: boolean;
  readonly warn: (message: string) => void;

  constructor(options: Options = {}) {
    super(options);
    this.curves = options.curves ?? true;
    this.warn = options.onWarning ?? (() => {});
  }
}

/** What every result says of where it came from. */
export interface ResultHeader {
  readonly name?: string;
  readonly timeUnit?: TimeUnit;
  /** Present when sizes are bytes. */
  readonly sizeUnit?: "bytes";
  /** What the scenario says that its figures rest on. */
  readonly assumptions?: readonly string[];
  readonly seed: number;
}

/** A table to write beside a report. A list of names goes in one cell. */
export interface DesignTable {
  readonly file: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | boolean | readonly string[] | null | undefined)[])[];
}

/** One job's list of servers before a wave and after it. */
export interface ListChange {
  readonly wave: number;
  readonly job: string;
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** A search's result, with its design in the forms that can be applied. */
export interface Outcome<Result> {
  readonly result: Result;
  /** The design as a scenario that `evaluate` accepts and that gives the reported figures. Null with no design. */
  readonly scenario: Scenario | null;
  readonly tables: readonly DesignTable[];
  /** For a placement: every change to a job that has servers today, in the order of the waves. */
  readonly changes?: readonly ListChange[];
  /** For a placement with a `system`: the files that bring it about, as `result.apply` lists them. */
  readonly applyFiles?: readonly { readonly file: string; readonly content: string }[];
  /** The best stable baseline, as a scenario to simulate beside the design. `note` says which rule it breaks. */
  readonly rival?: Candidate & { readonly note?: string };
}
