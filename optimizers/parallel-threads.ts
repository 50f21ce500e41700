// The calling thread's side of the worker threads. The pool libraries need files of their own, which a bundle lacks.
import { Worker } from "node:worker_threads";
import { workerScript } from "./parallel-script.js";
import type { TaskMessage, TaskReply, TaskSetting, WorkerMessage } from "./parallel-worker.js";

/** One reply an input, in input order. Undefined if no thread could start, and then nothing has run. */
export async function runOnThreads<Input, Output>(
  setting: TaskSetting,
  inputs: readonly Input[],
  threads: number,
): Promise<TaskReply<Output>[] | undefined> {
  const workers = startWorkers(setting, threads);
  const replies: TaskReply<Output>[] = [];
  let next = 0;
  const feed = async (worker: Worker): Promise<void> => {
    const receive = receiverOf<Output>(worker);
    if ((await receive()) !== "ready") return;
    while (next < inputs.length) {
      const index = next++;
      worker.postMessage({ input: inputs[index], index } satisfies TaskMessage<Input>);
      const reply = (await receive()) as Exclude<WorkerMessage<Output>, "ready">;
      if ("defect" in reply) throw reply.defect;
      // One refusal ends the run, so the others need not finish.
      if ("refusal" in reply) Atomics.store(setting.interrupt, 0, 1);
      replies[index] = reply;
    }
  };
  try {
    await Promise.all(workers.map(feed));
    return next > 0 ? replies : undefined;
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

function startWorkers(workerData: TaskSetting, threads: number): Worker[] {
  const script = workerScript();
  const workers: Worker[] = [];
  try {
    while (script && workers.length < threads) workers.push(new Worker(script, { eval: true, workerData }));
  } catch {
    // Node's permissions or the system's limits allow no more.
  }
  return workers;
}

/** A function that waits for a worker's next message. A worker that fails or ends sends a defect. */
function receiverOf<Output>(worker: Worker): () => Promise<WorkerMessage<Output>> {
  let deliver: (message: WorkerMessage<Output>) => void;
  worker.on("message", (message) => deliver(message));
  for (const event of ["error", "messageerror"]) worker.on(event, (defect) => deliver({ defect }));
  worker.on("exit", (code) => deliver({ defect: new Error(`A worker thread ended with status ${code}.`) }));
  return () =>
    new Promise((resolve) => {
      deliver = resolve;
    });
}
