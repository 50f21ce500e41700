import type { TaskControl } from "../../../src/control.js";

/** A budget of work in inner-loop steps, about 1e9 a second. Counting work, not time, keeps a search repeatable. */
export class Effort {
  private spent = 0;

  constructor(
    private readonly budget: number,
    private readonly control: TaskControl,
  ) {}

  spend(steps: number): void {
    this.spent += steps;
    this.control.progress(Math.min(1, this.spent / this.budget));
  }

  /** Whether `steps` more fit in a `part` of the budget, and the search has not been told to stop. */
  allows(steps = 0, part = 1): boolean {
    return this.spent + steps <= part * this.budget && !this.control.stopped();
  }
}
