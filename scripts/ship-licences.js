import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** A rolldown plugin that writes, beside a bundle, the licence of every package in it. */
export const shipLicences = {
  name: "ship-licences",
  generateBundle(_, bundle) {
    const files = Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds);
    const found = files.map((file) =>
      /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(relative(".", file).replaceAll("\\", "/")),
    );
    const folders = new Map(found.filter(Boolean).map(([folder, name]) => [folder, name]));
    const texts = [...folders].sort().map(([folder, name]) => {
      const file = readdirSync(folder).find((one) => /^(?:un)?licen[cs]e/i.test(one));
      const stated = () => `Licence: ${JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).license}\n`;
      return `${name}\n\n${file ? readFileSync(join(folder, file), "utf8") : stated()}`;
    });
    this.emitFile({ type: "asset", fileName: "LICENSES.txt", source: texts.join("\n") });
  },
};
