// The lines that a saved terminal holds beside a tool's output: prompts, logs, and the fences of a pasted message.
import { quote } from "../suggest.js";
import type { Findings } from "./findings.js";
import type { JsonDump } from "./json-dump.js";

const PROMPTS = [
  "[$>%➜❯](?: |$)",
  String.raw`(?:\(\S+\) )?\[?[\w.-]+@[\w.-]+(?::.{0,200}| \S{1,200} ?)[$#%](?: |$)`,
  String.raw`[\w.]*sh-[\d.]+[$#](?: |$)`,
  String.raw`(?:PS )?[A-Z]:\\.{0,200}>`,
  "PS /.{0,200}>",
];
const LOGS = [
  String.raw`\[?(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?![\d:])`,
  String.raw`[A-Z][a-z]{2} [A-Z][a-z]{2} +\d+ \d\d:\d\d:\d\d `,
  "SLF4J[:(]",
  "log4j:",
  'Defaulted container "',
  "command terminated with exit code",
  String.raw`(?:Shared c|C)onnection to \S+ closed`,
  "```",
];
const NOISE = new RegExp(`^[ \\t]*(?:${[...PROMPTS, ...LOGS].join("|")})`);
const FAILURE = /\b(?:ERROR|FATAL)\b|exit code [1-9]/;
/** A topic's name can be digits, so that its offsets look like a time of day. */
const OFFSET = /^\s*\d+:\d+:\d+\s*$/;
/** The start of a row of _cat/shards. An index can have a name that looks like a prompt or a command. */
export const SHARD_ROW = /^\s*\S+\s+\d+\s+[pr]\s+[A-Z]{7}/;

/** The lines, with those that are noise left blank. A logged error gets a warning, as the dump may then lack a part. */
export function withoutNoise(lines: readonly string[], file: string, findings: Findings): string[] {
  let isWarned = false;
  return lines.map((line, i) => {
    if (!NOISE.test(line) || OFFSET.test(line) || SHARD_ROW.test(line)) return line;
    if (!isWarned && FAILURE.test(line)) {
      findings.warn(`${file}, line ${i + 1}: the tool logged an error, so the dump may lack a part: ${quote(line)}.`);
      isWarned = true;
    }
    return "";
  });
}

/** Containers often log as JSON, a document a line. */
export function isLogEntry(dump: JsonDump): boolean {
  return ["message", "msg"].some((key) => dump.has(key)) && ["level", "log.level"].some((key) => dump.has(key));
}
