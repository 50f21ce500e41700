// Finds the job that a series stands for, as in `rate(requests{handler="search", pod="a"}[5m])`.
import { NAME_PAIRS } from "../jobs/names.js";
import { plainHeader } from "../match.js";

const LABEL = /([\w.]+)\s*(?:=|:\s)\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|([^\s,{}]+))/g;
const LONGEST = 2000;

/** The texts in a series' name that could be its job, by where each comes from. */
function readings(series: string): Map<string, string> {
  const text = series.slice(0, LONGEST);
  const labels = new Map<string, string>();
  for (const [, key, double, single, bare] of text.matchAll(LABEL))
    labels.set(plainHeader(key), double?.replace(/\\(.)/g, "$1") ?? single ?? bare);
  const found = new Map<string, string>();
  for (const { whole, part, joint } of NAME_PAIRS) {
    const [first, second] = [whole, part].map((form) => [...labels].find(([key]) => form.test(key))?.[1]);
    if (first !== undefined && second !== undefined) found.set(`pair ${part}`, `${first}${joint}${second}`);
  }
  found.set("stem", text.replace(/^(?:rates\.|Value )/, "").replace(/\s*[{([].*$/s, ""));
  for (const [key, value] of labels) found.set(`label ${key}`, value);
  return found;
}

function fold(name: string): string {
  return name.normalize("NFKC").toLowerCase();
}

/** Each series' job, if it has one. Of several labels, the one that tells the most jobs apart counts. */
export function findJobs(series: readonly string[], jobs: ReadonlySet<string>): (string | undefined)[] {
  if (series.every((name) => jobs.has(name))) return [...series];
  const byCase = new Map<string, string | undefined>();
  for (const job of jobs) byCase.set(fold(job), byCase.has(fold(job)) ? undefined : job);
  const jobOf = (text?: string): string | undefined =>
    text === undefined || jobs.has(text) ? text : byCase.get(fold(text));
  const all = series.map((name) => (jobOf(name) === undefined ? readings(name) : undefined));
  const hits = new Map<string, Set<string>>();
  for (const [source, text] of all.flatMap((found) => [...(found ?? [])])) {
    const job = jobOf(text);
    if (job !== undefined) hits.set(source, (hits.get(source) ?? new Set<string>()).add(job));
  }
  const [best] = [...hits].sort((a, b) => b[1].size - a[1].size)[0] ?? [""];
  return series.map((name, i) => jobOf(all[i] ? all[i].get(best) : name));
}

export function countJobs(series: readonly string[], jobs: ReadonlySet<string>): number {
  return new Set(findJobs(series, jobs).filter((job) => job !== undefined)).size;
}
