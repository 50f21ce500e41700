/** What a search minimizes. It sees a move as the layout's staged jobs, while `sets` still holds their old servers. */
export interface Cost {
  /** The change that the staged move would make. Once that is sure to pass `threshold`, any greater value will do. */
  delta(threshold: number): number;
  /** Takes on the staged move, for which `delta` was the last call. */
  commit(): void;
  /** Brings what is known of one job up to date, before moves of it are tried. */
  visit?(job: number): void;
  /** Recomputes what changes slowly, between stages. */
  retune?(): void;
  /** Whether there is nothing more to gain. */
  settled?(): boolean;
  /** For a cost that is no estimate: its value as it has kept it up, and from scratch. */
  audit?(): readonly [kept: number, afresh: number];
}

/** A cost in the units of the objective. */
export interface Gauge extends Cost {
  /** What `delta` changes. It is the objective, or a smooth stand-in for it. */
  readonly level: number;
  /** The objective itself, as far as this model knows it. */
  value(): number;
}
