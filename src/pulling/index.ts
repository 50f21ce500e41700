export type { Performance as PullingPerformance } from "./closed-forms.js";
export {
  evaluatePulling,
  type PullingMetrics,
  type PullingSystem,
  pullingLeadLaw,
  pullingMeanLeads,
} from "./evaluate-pulling.js";
export { pullingByPaperFormulas } from "./paper-formulas.js";
export {
  type BimodalStrategy,
  type ProportionalStrategy,
  type PullingServers,
  type RateOfLead,
  rateOfLead,
  type Strategy,
  type TableStrategy,
  type WindowStrategy,
} from "./strategy.js";
export type { LeadLaw } from "./tilted-law.js";
