// What a placement search says of itself, in plain sentences.
import { listNames } from "../../src/text.js";
import type { Run } from "../run-control.js";
import type { Plan } from "./effort.js";
import type { Finding } from "./find-design.js";
import type { Step } from "./migration/moves.js";
import type { Rules } from "./space.js";

export function reasonFor({ placement, proof, conflicts }: Finding, run: Run, plan?: Plan): string {
  if (placement && proof) return `No placement that keeps the rules is better, by ${proof}.`;
  if (proof) {
    const first = conflicts.slice(0, 1).map(({ problem, mend }) => ` ${problem} ${mend}`);
    return `No stable placement keeps every rule, by ${proof}.${first[0] ?? " No change to a single rule was found to mend that."}`;
  }
  if (!plan)
    return "Every placement that the search reached was unstable or broke a rule. Raise optimize.effort, or loosen a rule.";
  if (run.stoppedEarly) return "The search stopped with the best placement that it had.";
  const runs = plan.restarts > 1 ? `the best of ${plan.restarts} runs` : "the result";
  const costs =
    plan.exactSteps > 0
      ? ", refined on the exact objective"
      : plan.sampledRounds > 0
        ? ", refined on sampled marginal costs"
        : "";
  return `This is ${runs} of annealing on a fast model of the delay${costs}. The problem is too large for a proof at this effort.`;
}

export function searchNotes(rules: Rules, plan: Plan, steps: readonly Step[], proof?: string): string[] {
  const { problem } = rules;
  const notes: string[] = [];
  if (problem.policy === "cancel-on-start" && problem.goal.name !== "alpha" && plan.exactSteps === 0 && !proof) {
    notes.push("At this size the search was guided by the delay under cancel-on-complete, not under cancel-on-start.");
  }
  if (problem.goal.name === "alpha") {
    notes.push(
      "α describes light traffic. On unequal servers it is a poor guide to delay: compare the mean response times.",
    );
  }
  const overfilled = new Set(steps.filter(({ overfills }) => overfills).map(({ to }) => problem.servers[to].name));
  if (overfilled.size > 0) {
    notes.push(
      `No order of the moves was found in which storage holds at each step. The steps marked "overfills" need spare room on ${listNames([...overfilled])} for a while, or the old copy dropped first.`,
    );
  }
  return notes;
}
