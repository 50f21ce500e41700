import type { WeightsResult } from "../../scenarios/weights/result.js";
import { largest, smallest } from "../../src/numeric/arrays.js";
import { formatCount, listNames, plural } from "../../src/text.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import { percent } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import { titleOf } from "./picture.js";

const MOST_BARS = 12;
const ROWS = 8;

/** The objective in each profile, before and after. */
export function profileSection({ profiles = [], worstProfile, before }: WeightsResult, text: ObjectiveText): Block {
  const worst = profiles.findIndex(({ name }) => name === worstProfile);
  if (profiles.length < 2) return false;
  const { title: axis, factor } = text.axis(profiles[worst].value ?? 1);
  const earlier = before?.profiles && { name: titleOf(before.name), rows: before.profiles };
  const sets = [{ name: "These weights", rows: profiles }, ...(earlier ? [earlier] : [])];
  const titled = { file: "profiles", title: `${text.title} in each profile` };
  const bars = profiles.flatMap(({ name: label }, p) =>
    sets.flatMap(
      ({
        name: group,
        rows: {
          [p]: { value },
        },
      }) => (value === null ? [] : [{ label, group, value: value * factor }]),
    ),
  );
  // Weights that nearly overload one profile would flatten all the others.
  const heights = bars.map(({ value }) => value);
  const log = largest(heights) > 10 * smallest(heights);
  const unstable = earlier?.rows.filter(({ stable }) => !stable).length ?? 0;
  const cell = (row: { value: number | null; stable: boolean }): Inline =>
    row.value === null && !row.stable ? "unstable" : text.cell({ value: row.value });
  const order = [...profiles.keys()].sort(
    (a, b) => Number(b === worst) - Number(a === worst) || (profiles[b].value ?? 0) - (profiles[a].value ?? 0),
  );
  const level = (profiles[worst].value ?? Number.NaN) * (1 - 1e-5);
  const tied = profiles.filter(({ value }, p) => p !== worst && (value ?? 0) >= level).map(({ name }) => name);
  return section(
    "Profiles",
    paragraph(
      md`One set of weights serves all ${formatCount(profiles.length)} profiles. The worst, **${worstProfile}**, is the one that binds.`,
      tied.length > 0 && md`It is level with ${listNames(tied, 5)}.`,
      "Any profile might do better on weights of its own.",
      unstable > 0 && md`With ${before?.name} weights, ${plural(unstable, "profile is", "profiles are")} overloaded.`,
    ),
    profiles.length <= MOST_BARS
      ? chart({ type: "bars", ...titled, axis: { title: axis }, bars })
      : chart({
          ...{
            type: "line",
            ...titled,
            x: { title: "Profile, in the order given", max: profiles.length },
            y: { title: log ? `${axis}, log scale` : axis, log },
          },
          series: sets.map(({ name, rows }, i) => ({
            name,
            // A line would bridge the profiles that have no figure.
            style: rows.some(({ value }) => value === null) ? "dots" : i > 0 ? "dashed" : "line",
            points: rows.map(({ value }, p) => ({ x: p + 1, y: value === null ? null : value * factor })),
          })),
          marks: [{ x: worst + 1, y: (profiles[worst].value ?? Number.NaN) * factor, label: profiles[worst].name }],
        }),
    table(
      ["Profile", "Load", "Bottleneck load", ...sets.map(({ name }) => name)],
      order.map((p) => [
        profiles[p].name,
        profiles[p].load,
        percent(profiles[p].bottleneck.load),
        ...sets.map(({ rows }) => cell(rows[p])),
      ]),
      { most: ROWS },
    ),
  );
}

/** What to expect in traffic that is none of the profiles. */
export function unseenPoint({ unseen, baselines: [first] }: WeightsResult, text: ObjectiveText): Inline {
  if (!unseen) return false;
  const { shown, heldBack, short, design, baseline } = unseen;
  const noise = (short.halfWidth?.value ?? 0) + (baseline.halfWidth?.value ?? 0);
  const gains = short.value !== null && short.value + noise < 0.995 * (baseline.value ?? Number.POSITIVE_INFINITY);
  const words = (score: typeof short): string => (score.value === null ? "an overload" : text.sentence(score));
  return [
    md`**Other traffic.** As a test, a short search was shown only the first ${plural(shown, "profile")}. `,
    md`In the worst of the other ${formatCount(heldBack)} its weights give ${words(short)}, against ${words(baseline)} for ${first.name} weights and ${words(design)} for the weights here, which saw them all. `,
    gains
      ? "So a gain carried over to traffic that the search had not seen."
      : "So expect no gain in traffic that is unlike the profiles.",
  ];
}
