/**
 * The script that a worker thread starts from, if there is one. Node refuses to start a worker from a file under
 * `--input-type`, and a script runs under any flags. The build for bundlers puts a whole worker in this file's place.
 */
export function workerScript(): string | undefined {
  // Under another name, this is TypeScript source under a test runner, or part of a bundle with no worker beside it.
  if (!import.meta.url?.endsWith("/optimizers/parallel-script.js")) return undefined;
  return `import(${JSON.stringify(new URL("../worker.js", import.meta.url).href)})`;
}
