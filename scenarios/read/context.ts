import type { KeyPath } from "../../src/errors.js";
import type { Warn } from "../source.js";
import type { Tree } from "../tree.js";
import type { Clock } from "./units/clock.js";

/** What the rest of a scenario says about one of its tables. None of it has been validated. */
export interface TableContext {
  readonly warn: Warn;
  readonly clock: Clock;
  /** Whether a job's `work` can only be a time: requests run on one worker each, and no server has a `rate`. */
  readonly workIsTime?: boolean;
  readonly isServer: (name: string) => boolean;
  readonly jobNames: () => ReadonlySet<string>;
  /** The policies under which the table will be used. */
  readonly policies: readonly unknown[];
  /** Whether the scenario searches for a fleet. */
  readonly sizing: boolean;
  /** Whether the scenario names profiles of its own. */
  readonly hasProfiles: boolean;
  /** Whether the caller gives each server with no rate one, and says so itself. */
  readonly fillsRates?: boolean;
}

export interface Table {
  readonly rows: Tree[];
  /** The place of a path that starts at a row's index. */
  readonly locate: (path: KeyPath) => string;
  /** The profiles that a job table brings. */
  readonly profiles?: Table;
  /** Raises the doubts that show only beside the jobs. */
  readonly checkAgainst?: (jobs: readonly unknown[]) => void;
}
