import { InputError } from "../../../src/errors.js";
import type { TimeUnit } from "../../fields.js";
import type { Warn } from "../../source.js";
import { scaled } from "./amount.js";
import { NANOSECONDS } from "./time.js";

/** Brings the rates and times of one scenario to its `timeUnit`. With none, the first rate with a unit sets it. */
export class Clock {
  /** Whether some cell has named a unit of time. Until then a header's unit is only a remark. */
  converting = false;
  /** What the first header to name one says that rates are per. */
  hint?: TimeUnit;
  private doubt: boolean;

  constructor(
    public unit: TimeUnit | undefined,
    private readonly warn: Warn,
  ) {
    this.doubt = unit === undefined;
  }

  rate(figure: number, per: TimeUnit): number {
    this.unit ??= this.hint ?? per;
    if (this.doubt && per !== this.unit) {
      this.doubt = false;
      const problem = `Rates are given per ${per} and per ${this.unit}, so all were brought to the latter`;
      this.warn(`${problem}, and a rate with no unit is taken as per ${this.unit}. Set "timeUnit" to choose.`);
    }
    return scaled(figure, NANOSECONDS[this.unit], NANOSECONDS[per]);
  }

  time(figure: number, unit: TimeUnit): number {
    this.unit ??= this.hint;
    if (this.unit) return scaled(figure, NANOSECONDS[unit], NANOSECONDS[this.unit]);
    const mend = 'Say what they are per, with "timeUnit: s" in the scenario or --set timeUnit=s.';
    throw new InputError("This time has a unit, but the rates have none.", mend);
  }
}
