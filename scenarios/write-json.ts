const ENTRIES_A_PIECE = 200;

/**
 * JSON with each entry of a list on one line: easy to read and to diff, and small when there are many. It comes in
 * pieces, as a large result's whole text would take more memory than the result.
 */
export function* jsonPieces(data: unknown): Generator<string> {
  yield* piecesOf(data, "");
  yield "\n";
}

/** The same in one piece, for data that is small. */
export function toJson(data: unknown): string {
  return [...jsonPieces(data)].join("");
}

function* piecesOf(value: unknown, indent: string): Generator<string> {
  const inner = `${indent}  `;
  const first = Array.isArray(value) ? value[0] : value;
  if (typeof first !== "object" || first === null) yield JSON.stringify(value) ?? "null";
  else if (Array.isArray(value)) {
    for (let start = 0; start < value.length; start += ENTRIES_A_PIECE) {
      const lines = value.slice(start, start + ENTRIES_A_PIECE).map((item) => JSON.stringify(item));
      yield `${start === 0 ? "[" : ","}\n${inner}${lines.join(`,\n${inner}`)}`;
    }
    yield `\n${indent}]`;
  } else {
    const present = Object.entries(first).filter(([, item]) => item !== undefined);
    for (const [i, [key, item]] of present.entries()) {
      yield `${i === 0 ? "{" : ","}\n${inner}${JSON.stringify(key)}: `;
      yield* piecesOf(item, inner);
    }
    yield present.length > 0 ? `\n${indent}}` : "{}";
  }
}
