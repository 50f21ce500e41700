import { InputError } from "../../src/errors.js";
import { quote, suggest } from "../suggest.js";
import { elasticsearch } from "./elasticsearch/index.js";
import { experts } from "./experts/index.js";
import type { Format, SystemName } from "./format.js";
import { kafka } from "./kafka/index.js";

export const FORMATS: Readonly<Record<SystemName, Format>> = {
  kafka,
  elasticsearch,
  experts,
};

export const SYSTEMS = Object.keys(FORMATS) as SystemName[];

/** The system that a user means by a name, in any letter case. */
export function systemNamed(name: string): SystemName {
  const namesOf = (system: SystemName): string[] => [system, ...(FORMATS[system].aliases ?? [])];
  const found = SYSTEMS.find((system) => namesOf(system).includes(String(name).toLowerCase()));
  if (found) return found;
  throw new InputError(`There is no system named ${quote(name)}.`, suggest(String(name), SYSTEMS.flatMap(namesOf)));
}
