// The entry point of a worker thread: every task that `runTasks` can send to one. A thread loads only its own.
import { serve } from "./optimizers/parallel-worker.js";

const placement = () => import("./optimizers/placement/tasks.js");

serve({
  askForFixes: async () => (await placement()).askForFixes,
  askSolver: async () => (await placement()).askSolver,
  contend: async () => (await placement()).contend,
  levelLoads: async () => (await import("./optimizers/weights/load/level-loads.js")).levelLoads,
  placeLayer: async () => (await import("./scenarios/placement/layers.js")).placeLayer,
  prove: async () => (await placement()).prove,
  replicate: async () => (await import("./src/simulation/replication.js")).replicate,
  saveMoves: async () => (await placement()).saveMoves,
  scoreState: async () => (await placement()).scoreState,
  searchShares: async () => (await import("./optimizers/weights/search.js")).searchShares,
  sizeLink: async () => (await import("./optimizers/network/size-link.js")).sizeLink,
  surveyPiece: async () => (await import("./optimizers/comparison/survey.js")).surveyPiece,
});
