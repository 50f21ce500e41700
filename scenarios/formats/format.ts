// What Poolwright needs to know of an outside system: how to read its dumps, and how to write a plan that it accepts.
import type { TextFile } from "../design-files.js";
import type { ListChange } from "../outcome.js";
import type { PlacementDesign } from "../placement/result.js";
import type { JobEntry, PoolScenario, ServerEntry } from "../pool/schema.js";
import type { Findings } from "./findings.js";

export type SystemName = NonNullable<PoolScenario["system"]>;
export type Rules = NonNullable<PoolScenario["optimize"]>;

export interface ImportOptions {
  /** The seconds between two snapshots of the counters. */
  readonly interval?: number;
  /** A number of servers, or the path of a table that gives their rates, workers and zones, and adds or drains some. */
  readonly servers?: number | string;
  /** The copies that each device holds in a layer. */
  readonly slots?: number;
  /** How busy the servers are on average, where their rates are not given. Default 0.5. */
  readonly load?: number;
  /** Receives doubts about the dumps. By default they become process warnings. */
  readonly onWarning?: (message: string) => void;
}

/** Why there are no rates, and how to measure them: a sentence, then commands. */
export interface Unmeasured {
  readonly cause: string;
  readonly remedy: readonly string[];
}

/** A system as its dumps show it. */
export interface Cluster {
  /** Empty if the dumps never name servers, so that all come from `--servers`. */
  readonly servers: readonly ServerEntry[];
  readonly jobs: JobEntry[];
  readonly keys: Pick<PoolScenario, "policy" | "timeUnit" | "sizeUnit">;
  /** Present if no rate was measured. Each job that has traffic then has a rate of 1, for the import to guess from. */
  readonly unmeasured?: Unmeasured;
  /** The system's own rules, once the servers are settled. Those of one job or server are set on it. */
  rulesFor(servers: ServerEntry[]): Rules;
}

export interface ApplyStep {
  readonly title: string;
  /** Poolwright's own words, with code between backticks. It holds no name from a scenario. */
  readonly text: string;
  /** Shell commands, to be run in the report's folder. */
  readonly commands?: string;
}

/** How to bring a placement about on the scenario's `system`. */
export interface Application {
  readonly system: SystemName;
  /** Paths from the report's folder. */
  readonly files: readonly string[];
  /** What to know before the first step, such as a part of the design that no file can bring about. */
  readonly cautions: readonly string[];
  readonly steps: readonly ApplyStep[];
}

export interface Plan extends Pick<Application, "cautions" | "steps"> {
  readonly files: readonly TextFile[];
}

export interface PlanRequest {
  /** The scenario that was searched, and the same with the design's servers and lists. */
  readonly given: PoolScenario;
  readonly designed: PoolScenario;
  readonly design: PlacementDesign;
  readonly changes: readonly ListChange[];
}

export interface Format {
  readonly title: string;
  /** Other names that `import` takes for it. */
  readonly aliases?: readonly string[];
  /** What the system calls a server, a job and a zone. */
  readonly nouns: { readonly server: string; readonly job: string; readonly zone: string };
  /** The options of `import` that only some systems take. */
  readonly takes: readonly ("interval" | "slots")[];
  /** Shell commands that make the dumps and import them. */
  readonly collect: string;
  read(files: readonly string[], options: ImportOptions, findings: Findings): Promise<Cluster>;
  /** Names for so many more servers. */
  newNames(taken: readonly string[], count: number): string[];
  /** Throws if the system could not have a server of this name. */
  checkName?(name: string): void;
  /** Whether one of its files under `apply/` can have this name. */
  isPlanFile(name: string): boolean;
  /** Throws if no design of this scenario could be written as a plan. */
  checkPlan(scenario: PoolScenario): void;
  writePlan(request: PlanRequest): Plan;
}
