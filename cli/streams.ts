import { fstatSync, writeFileSync } from "node:fs";

let lost = false;

/** Says, once, that standard output is incomplete. A reader such as `head` that has seen enough is no failure. */
function noteFailure({ code }: NodeJS.ErrnoException): void {
  if (code === "EPIPE" || lost) return;
  lost = true;
  console.error(`error: Standard output cannot be written (${code}). Check its free space, or send it elsewhere.`);
}

/** Keeps a closed or full stream from ending the command with a stack trace. Lost output gives exit status 2. */
export function guardStreams(): void {
  process.stdout.on("error", noteFailure);
  // There is nowhere left to say it, and the result is still good.
  process.stderr.on("error", () => {});
  process.on("exit", () => {
    if (lost) process.exitCode = 2;
  });
}

export function print(text: string): void {
  try {
    // Node's own stream takes a short write to a file, as on a disk that fills up, for a whole one.
    if (fstatSync(1).isFile()) writeFileSync(1, text);
    else process.stdout.write(text);
  } catch (error) {
    noteFailure(error as NodeJS.ErrnoException);
  }
}
