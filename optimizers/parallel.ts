import { availableParallelism } from "node:os";
import type { TaskControl } from "../src/control.js";
import { InputError, LimitError } from "../src/errors.js";
import { sum } from "../src/numeric/arrays.js";
import type { TaskMessage, TaskReply } from "./parallel-worker.js";
import type { Run } from "./run-control.js";

/** A function that a worker thread can find again: `module` is the `import.meta.url` that exports it by its name. */
export interface Task<Input, Output> {
  readonly stage: string;
  readonly module: string;
  readonly work: (input: Input, control: TaskControl) => Output | Promise<Output>;
  /** True for work so short that starting a thread would cost more. */
  readonly quick?: boolean;
}

const PROGRESS_INTERVAL_MS = 100;

/**
 * Runs a task once an input, on worker threads, and returns the outputs in input order. Inputs and outputs must
 * survive a structured clone. Every task runs, even after a stop, and should then return what it has at once.
 */
export async function runTasks<Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  run: Run,
): Promise<Output[]> {
  const threads = Math.min(run.options.threads ?? availableParallelism(), inputs.length);
  // A worker cannot load TypeScript source, as under a test runner.
  if (threads === 0 || task.quick || task.module.endsWith(".ts")) return runHere(task, inputs, run);

  const { Tinypool } = await import("tinypool");
  const filename = new URL("./parallel-worker.js", import.meta.url).href;
  const pool = new Tinypool({ filename, minThreads: threads, maxThreads: threads });
  const interrupt = new Int32Array(new SharedArrayBuffer(4));
  const done = new Float64Array(new SharedArrayBuffer(8 * inputs.length));
  const poll = (): void => {
    if (run.options.signal?.aborted) Atomics.store(interrupt, 0, 1);
    run.options.onProgress?.(task.stage, sum(done) / inputs.length);
  };
  poll();
  const timer = setInterval(poll, PROGRESS_INTERVAL_MS);
  try {
    const shared = { module: task.module, name: task.work.name, deadline: run.deadline, interrupt, done };
    const replies = await Promise.all(
      inputs.map(async (input, index) => {
        const reply: TaskReply<Output> = await pool.run({ ...shared, input, index } satisfies TaskMessage);
        // One refusal ends the run, so the others need not finish.
        if ("refusal" in reply) Atomics.store(interrupt, 0, 1);
        return reply;
      }),
    );
    return replies.map((reply) => {
      if ("refusal" in reply) {
        const { limit, problem, mend, path } = reply.refusal;
        throw new (limit ? LimitError : InputError)(problem, mend, path);
      }
      if (reply.stopped) run.stopped();
      return reply.output;
    });
  } finally {
    clearInterval(timer);
    await pool.destroy();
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
