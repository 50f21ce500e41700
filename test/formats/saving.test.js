// Dumps as people save them.
import { describe, expect, it } from "vitest";
import { filesIn, importing } from "./support.js";

const example = (system, ...names) => filesIn(`scenarios/examples/${system}`, ...names);
const cat = ["shards", "allocation", "nodes", "nodeattrs"].map((name) => `cat-${name}.txt`);
const SETS = [
  [
    "kafka",
    example("kafka", "topics.txt", "log-dirs.txt", "brokers.txt", "offsets-before.txt", "offsets-after.txt"),
    { interval: 300 },
  ],
  [
    "elasticsearch",
    example("elasticsearch", "nodes.json", "settings.json", "shards-before.json", "shards-after.json"),
    { interval: 300 },
  ],
  ["opensearch", filesIn("test/fixtures/opensearch-2.19", ...cat), {}],
  ["experts", example("experts", "counts.json"), { servers: 8, slots: 3 }],
];
const isText = (text) => !/^[[{]/m.test(text);
const WAYS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16, as PowerShell redirects": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "no last line end": (text) => text.trimEnd(),
  "empty lines": (text) => `\n${text.replaceAll("\n", "\n\n")}`,
  "spaces for tabs": (text) => text.replaceAll("\t", "  "),
  "no-break spaces": (text) => (isText(text) ? text.replace(/[ \t]/g, "\u00a0") : text),
  "labels in another case": (text) =>
    text.replace(/^index .*|^node .*|\b(?:Topic|Replicas|Isr|rack):/gm, (label) => label.toUpperCase()),
  "prompts and a log": (text) =>
    `ops@bastion:~$ ./dump.sh\n[2031-04-01 10:00:00,120] WARN retrying\n${text}\n[ops@bastion ~]$ `,
  "colour codes": (text) => `\u001b[32m${text}\u001b[0m`,
  "a Markdown fence": (text) => `\`\`\`\n${text}\n\`\`\`\n`,
};

describe.each(SETS)("the dumps of %s", (system, files, options) => {
  const read = async (change) => {
    const changed = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));
    const { jobs, servers, optimize } = (await importing(system, changed, options)).scenario;
    return { jobs, servers, optimize };
  };

  let plain;

  it.each(Object.keys(WAYS))("give the same scenario with %s", async (way) => {
    plain ??= await read((text) => text);
    expect(await read(WAYS[way])).toEqual(plain);
  });
});
