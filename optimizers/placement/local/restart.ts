// One run of the search: repair, anneal on the cheap model, then refine on sampled or exact costs.
import type { TaskControl } from "../../../src/control.js";
import type { Random } from "../../../src/numeric/random.js";
import { CavityCost } from "../costs/cavity-cost.js";
import { penalized, vetted } from "../costs/combined-costs.js";
import { ExactCost } from "../costs/exact-cost.js";
import { SampledCost } from "../costs/sampled-cost.js";
import type { Plan } from "../effort.js";
import { isLarge, type Placement } from "../problem.js";
import type { Rules } from "../space.js";
import { anneal, type Cost, type Schedule } from "./anneal.js";
import { Headroom } from "./headroom.js";
import { Layout } from "./layout.js";

const REPAIR_ROUNDS = 5;
const MODEL_ROUNDS = 6;
const STEPS_A_SAMPLE = 4000;

export class Restart {
  private readonly layout: Layout;
  private readonly headroom: Headroom;
  private readonly meanRate: number;

  constructor(
    private readonly rules: Rules,
    start: Placement,
    private readonly plan: Plan,
    private readonly random: Random,
    private readonly control: TaskControl,
  ) {
    this.layout = new Layout(rules, start);
    this.headroom = new Headroom(rules);
    this.meanRate = rules.capacity / rules.open.length;
  }

  /** A placement that keeps every rule, or undefined if the start could not be repaired. */
  run(): Placement | undefined {
    const { layout, plan, rules, control } = this;
    if (!this.repair()) return undefined;
    if (!control.stopped()) this.annealOnModel();
    for (let round = 0; round < plan.sampledRounds && !control.stopped(); round++) {
      const cost = vetted(new SampledCost(layout, plan.samples, this.random), layout, this.headroom);
      const part = (done: number): number => 0.3 + (0.7 * done) / plan.sampledRounds;
      this.anneal(cost, { steps: STEPS_A_SAMPLE, hot: 0, cold: 0 }, part(round), part(round + 1));
    }
    if (plan.exactSteps > 0 && !control.stopped()) {
      const smooth = rules.problem.goal.name === "max-response-time";
      const steps = plan.exactSteps * (smooth ? 0.7 : 1);
      // A short run has no time to recover from much heat.
      const hot = Math.min(rules.sharesRoom ? 0.2 : 0.1, steps / rules.problem.jobs.length / 3e4);
      this.anneal(new ExactCost(layout, smooth), { steps, hot, cold: hot / 200, keepBest: true }, 0.3, 1);
      if (smooth)
        this.anneal(new ExactCost(layout), { steps: 0.4 * steps, hot: hot / 20, cold: hot / 500, keepBest: true });
    }
    return layout.sets;
  }

  private anneal(cost: Cost, schedule: Schedule, from = 1, to = 1): void {
    const progress = (part: number): void => this.control.progress(from + part * (to - from));
    anneal(this.layout, cost, schedule, this.random, { stopped: () => this.control.stopped(), progress });
  }

  private isValid(): boolean {
    return this.headroom.holds(this.layout.sets) && this.layout.excess === 0;
  }

  /** Each round is longer, leaves less slack and weighs the shared rules more. */
  private repair(): boolean {
    const { rules, layout, plan } = this;
    const scale = (rules.traffic / layout.sets.length) ** 2 / this.meanRate;
    for (let round = 0; !this.isValid(); round++) {
      if (round === REPAIR_ROUNDS || this.control.stopped()) return false;
      const steps = Math.max(2000, (plan.modelSteps * (round + 1)) / 8);
      const excessCost = scale * 4 ** round;
      const cost = this.headroom.cost(layout, 1 - 0.5 * 0.3 ** round);
      this.anneal(cost, { steps, scale, hot: 0.02 * 4 ** round, cold: 1e-3 / 4 ** round, excessCost }, 0, 0);
    }
    return true;
  }

  /** The model knows nothing of caps or losses. Each round that ends past one puts a higher price on overload. */
  private annealOnModel(): void {
    const { rules, layout, plan, headroom } = this;
    const valid = layout.sets.slice();
    const share = plan.exactSteps + plan.sampledRounds > 0 ? 0.3 : 1;
    const schedule = { steps: plan.modelSteps, hot: isLarge(rules.problem) ? 0.01 : 0.1, cold: 0.001 };
    const model = rules.problem.goal.name === "bottleneck-load" ? undefined : new CavityCost(layout);
    this.anneal(model ?? headroom.cost(layout, 0, 0), schedule, 0, share);
    const slack = rules.loadCap - rules.traffic / rules.capacity;
    for (let round = 0; !this.isValid(); round++) {
      if (!model || round === MODEL_ROUNDS || this.control.stopped()) {
        if (!this.repair()) layout.reset(valid);
        return;
      }
      const cost = penalized(model, headroom.cost(layout, 0.7), (4 ** round * model.perTraffic) / slack);
      this.anneal(cost, { steps: plan.modelSteps / 4, hot: 0.02 / 3 ** round, cold: 0.001 / 3 ** round }, share, share);
    }
  }
}
