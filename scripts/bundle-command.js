// Bundles the compiled command, since Node takes longer to load its 300 modules one by one than to run a small scenario.
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "rolldown";
import { shipLicences } from "./ship-licences.js";

const FOLDER = resolve("dist/bin");
/** Every run needs these. The other packages stay outside, and load on demand. */
const BUNDLED = ["commander", "yaml", "zod"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** A module's own URL must still lead to its unbundled file, from which it finds the worker and the examples. */
const keepModuleUrls = {
  name: "keep-module-urls",
  transform(code, file) {
    const path = JSON.stringify(relative(FOLDER, file).replaceAll("\\", "/"));
    return code.replaceAll("import.meta.url", `new URL(${path}, import.meta.url).href`);
  },
};

await build({
  input: { poolwright: "dist/cli/main.js" },
  platform: "node",
  external: Object.keys(dependencies)
    .filter((name) => !BUNDLED.includes(name))
    .map((name) => new RegExp(`^${name}(?:/|$)`)),
  plugins: [keepModuleUrls, shipLicences],
  output: { dir: FOLDER, cleanDir: true, comments: false },
});
