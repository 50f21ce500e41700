import { InputError } from "../../../src/errors.js";
import { range } from "../../../src/numeric/arrays.js";
import { quote } from "../../suggest.js";
import type { Format } from "../format.js";
import { readCluster } from "./cluster.js";
import { CONVERT, NOUNS, RECORD } from "./model.js";
import { checkPlan, MAP_FILE, writePlan } from "./plan.js";

export const experts: Format = {
  title: "mixture-of-experts",
  nouns: NOUNS,
  takes: ["slots"],
  collect: [
    "# Start SGLang with --expert-distribution-recorder-mode stat. Run these on its machine, under its usual traffic.",
    "SGLANG=http://localhost:30000",
    ...RECORD,
    "RECORD=$(ls -t /tmp/expert_distribution_recorder_*.pt | head -n 1)",
    CONVERT,
    "poolwright import experts counts.json --servers 32 --slots 9 --out model",
  ].join("\n"),
  read: readCluster,
  newNames: (_, count) => range(count).map(String),
  checkName(name) {
    if (!/^\d+$/.test(name))
      throw new InputError(`${quote(name)} is no number of a device.`, "Number the devices from 0.");
  },
  isPlanFile: (name) => name === MAP_FILE,
  checkPlan,
  writePlan,
};
