export interface Progress {
  readonly update?: (stage: string, fraction: number) => void;
  close(): void;
}

/** Runs shorter than this show no bar. */
const QUIET_MS = 400;

/** A progress bar on standard error, when that is a terminal. */
export async function openProgress(): Promise<Progress> {
  if (!process.stderr.isTTY) return { close: () => {} };
  const { SingleBar } = (await import("cli-progress")).default;
  const format = "{stage} [{bar}] {percentage}% {duration_formatted}";
  const bar = new SingleBar({
    format,
    stream: process.stderr,
    clearOnComplete: true,
    barsize: 30,
    gracefulExit: false,
  });
  const opened = Date.now();
  let started = false;
  return {
    update: (stage, fraction) => {
      if (Date.now() - opened < QUIET_MS) return;
      if (started) bar.update(fraction, { stage });
      else bar.start(1, fraction, { stage });
      started = true;
    },
    close: () => bar.stop(),
  };
}
