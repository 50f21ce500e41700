import { crc32 } from "node:zlib";

/** A zip archive with its files stored unpacked. */
function zip(files) {
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const shared = Buffer.alloc(26);
    for (const [at, value] of [
      [10, crc32(data)],
      [14, data.length],
      [18, data.length],
      [22, name.length],
    ])
      shared.writeUInt32LE(value, at);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    entries.push(Buffer.concat([Buffer.from("PK\x03\x04"), shared, name, data]));
    directory.push(Buffer.concat([Buffer.from("PK\x01\x02\0\0"), shared, place, name]));
    offset += entries.at(-1).length;
  }
  const end = Buffer.concat([Buffer.from("PK\x05\x06"), Buffer.alloc(18)]);
  end.writeUInt32LE(entries.length * 0x10001, 8);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...entries, ...directory, end]);
}

/** A minimal xlsx file from `{sheet name: rows}`. A cell may be `{type, xml}`, and `merges` are ranges such as A2:A3. */
export function workbook(sheets, merges = []) {
  const cell = (value, column, row) => {
    const at = `${String.fromCharCode(65 + column)}${row + 1}`;
    if (value === null) return "";
    if (typeof value === "object") return `<c r="${at}" t="${value.type}" s="${value.isDate ? 1 : 0}">${value.xml}</c>`;
    return typeof value === "number"
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const sheet = (rows) =>
    `<worksheet><sheetData>${rows.map((cells, r) => `<row r="${r + 1}">${cells.map((value, c) => cell(value, c, r)).join("")}</row>`).join("")}</sheetData><mergeCells>${merges.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells></worksheet>`;
  const names = Object.keys(sheets);
  const schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zip({
    "xl/workbook.xml": `<workbook xmlns:r="${schema}"><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="r${i}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Type="${schema}/worksheet" Target="worksheets/${i}.xml"/>`).join("")}<Relationship Id="s" Type="${schema}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(names.map((name, i) => [`xl/worksheets/${i}.xml`, sheet(sheets[name])])),
  });
}
