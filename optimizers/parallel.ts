import { availableParallelism } from "node:os";
import { InputError, LimitError } from "../src/errors.js";
import { sum } from "../src/numeric/arrays.js";
import type { TaskName, Work } from "./parallel-worker.js";
import type { Run } from "./run-control.js";

/** A function that a worker thread can find again, since `worker.ts` lists it under `name`. */
export interface Task<Input, Output> {
  readonly stage: string;
  readonly name: TaskName;
  readonly work: Work<Input, Output>;
  /** True for work so short that starting a thread would cost more. */
  readonly quick?: boolean;
}

const PROGRESS_INTERVAL_MS = 100;

/**
 * Runs a task once an input, on worker threads, and returns the outputs in input order. Inputs and outputs must
 * survive a structured clone. Every task runs, even after a stop, and should then return what it has at once.
 * Where no thread can start, the calling thread does the work.
 */
export async function runTasks<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  run: Run,
): Promise<Output[]> {
  const threads = Math.min(run.options.threads ?? availableParallelism(), inputs.length);
  if (threads === 0 || task.quick) return runHere(task, inputs, run);
  return (await runThere(task, inputs, run, threads)) ?? runHere(task, inputs, run);
}

async function runThere<Input, Output>(
  { stage, name }: Task<Input, Output>,
  inputs: readonly Input[],
  run: Run,
  threads: number,
): Promise<Output[] | undefined> {
  const { runOnThreads } = await import("./parallel-threads.js");
  const interrupt = new Int32Array(new SharedArrayBuffer(4));
  const done = new Float64Array(new SharedArrayBuffer(8 * inputs.length));
  const poll = (): void => {
    if (run.options.signal?.aborted) Atomics.store(interrupt, 0, 1);
    run.options.onProgress?.(stage, sum(done) / inputs.length);
  };
  poll();
  const timer = setInterval(poll, PROGRESS_INTERVAL_MS);
  try {
    const setting = { name, deadline: run.deadline, interrupt, done };
    const replies = await runOnThreads<Input, Output>(setting, inputs, threads);
    return replies?.map((reply) => {
      if ("refusal" in reply) {
        const { limit, problem, mend, path } = reply.refusal;
        throw new (limit ? LimitError : InputError)(problem, mend, path);
      }
      if (reply.stopped) run.stopped();
      return reply.output;
    });
  } finally {
    clearInterval(timer);
  }
}

async function runHere<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  run: Run,
): Promise<Output[]> {
  const { stopped, progress } = run.control(task.stage);
  const outputs: Output[] = [];
  for (const [index, input] of inputs.entries()) {
    // A signal is heard only between turns of the event loop.
    if (run.options.signal) await new Promise(setImmediate);
    progress(index / inputs.length);
    outputs.push(await task.work(input, { stopped, progress: (part) => progress((index + part) / inputs.length) }));
  }
  return outputs;
}
