// What runs on a worker thread, and the messages that it exchanges with `runTasks`.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { TaskControl } from "../src/control.js";
import { InputError, type KeyPath, LimitError } from "../src/errors.js";

/** The keys of the list in `worker.ts`. A bundler keeps them, where it changes files' paths and functions' names. */
export type TaskName =
  | "askForFixes"
  | "askSolver"
  | "contend"
  | "levelLoads"
  | "placeLayer"
  | "prove"
  | "replicate"
  | "saveMoves"
  | "scoreState"
  | "searchShares"
  | "sizeLink"
  | "surveyPiece";

export type Work<Input, Output> = (input: Input, control: TaskControl) => Output | Promise<Output>;

export interface TaskSetting {
  readonly name: TaskName;
  readonly deadline: number;
  /** Shared with the main thread, because a busy worker reads no messages. */
  readonly interrupt: Int32Array;
  readonly done: Float64Array;
}

export interface TaskMessage<Input> {
  readonly input: Input;
  readonly index: number;
}

export type TaskReply<Output> =
  | { readonly output: Output; readonly stopped: boolean }
  /** An `InputError`, taken apart because its class does not survive the trip. */
  | { readonly refusal: { limit: boolean; problem: string; mend: string; path: KeyPath } };

/** All that a worker sends. */
export type WorkerMessage<Output> = "ready" | TaskReply<Output> | { readonly defect: unknown };

/** Loads this thread's task, says that it is ready, and then answers each message. */
export async function serve(tasks: Record<TaskName, () => Promise<Work<never, unknown>>>): Promise<void> {
  const [port, setting] = [parentPort as MessagePort, workerData as TaskSetting];
  const work = await tasks[setting.name]();
  port.on("message", (message: TaskMessage<never>) => {
    answer(work, setting, message)
      .then((reply) => port.postMessage(reply))
      .catch((defect) => port.postMessage({ defect } satisfies WorkerMessage<never>));
  });
  port.postMessage("ready");
}

async function answer<Input, Output>(
  work: Work<Input, Output>,
  { interrupt, deadline, done }: TaskSetting,
  { input, index }: TaskMessage<Input>,
): Promise<TaskReply<Output>> {
  let stopped = false;
  const control: TaskControl = {
    stopped: () => {
      stopped ||= Atomics.load(interrupt, 0) === 1 || Date.now() >= deadline;
      return stopped;
    },
    progress: (fraction) => {
      done[index] = fraction;
    },
  };
  try {
    const output = await work(input, control);
    done[index] = 1;
    return { output, stopped };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { problem, mend, path } = error;
    return { refusal: { limit: error instanceof LimitError, problem, mend, path } };
  }
}
