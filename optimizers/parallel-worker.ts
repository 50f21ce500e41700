import type { TaskControl } from "../src/control.js";
import { InputError, type KeyPath, LimitError } from "../src/errors.js";

export interface TaskMessage {
  readonly module: string;
  readonly name: string;
  readonly input: unknown;
  readonly index: number;
  readonly deadline: number;
  /** Shared with the main thread, because a busy worker reads no messages. */
  readonly interrupt: Int32Array;
  readonly done: Float64Array;
}

export type TaskReply<Output> =
  | { readonly output: Output; readonly stopped: boolean }
  /** An `InputError`, taken apart because its class does not survive the trip. */
  | { readonly refusal: { limit: boolean; problem: string; mend: string; path: KeyPath } };

export default async function serve(message: TaskMessage): Promise<TaskReply<unknown>> {
  const { interrupt, deadline, done, index } = message;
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
  const work = (await import(message.module))[message.name];
  try {
    const output = await work(message.input, control);
    done[index] = 1;
    return { output, stopped };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { problem, mend, path } = error;
    return { refusal: { limit: error instanceof LimitError, problem, mend, path } };
  }
}
