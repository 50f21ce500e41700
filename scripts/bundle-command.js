// Bundles the compiled command, since Node takes longer to load its 300 modules one by one than to run a small scenario.
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "rolldown";

const FOLDER = resolve("dist/bin");
/** Every run needs these. The other packages stay outside, and load on demand. */
const BUNDLED = ["commander", "yaml", "zod"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** A module's own URL must still lead to its unbundled file, which worker threads load. */
const keepModuleUrls = {
  name: "keep-module-urls",
  transform(code, file) {
    const path = JSON.stringify(relative(FOLDER, file).replaceAll("\\", "/"));
    return code.replaceAll("import.meta.url", `new URL(${path}, import.meta.url).href`);
  },
};

const shipLicences = {
  name: "ship-licences",
  generateBundle() {
    const texts = BUNDLED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
    this.emitFile({ type: "asset", fileName: "LICENSES.txt", source: texts.join("\n") });
  },
};

await build({
  input: { poolwright: "dist/cli/main.js" },
  platform: "node",
  external: Object.keys(dependencies)
    .filter((name) => !BUNDLED.includes(name))
    .map((name) => new RegExp(`^${name}(?:/|$)`)),
  plugins: [keepModuleUrls, shipLicences],
  // Workers find a task by its function's name.
  output: { dir: FOLDER, cleanDir: true, keepNames: true, comments: false },
});
