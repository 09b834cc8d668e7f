import { strToU8, zipSync } from "fflate";
import { parseColumnChoice } from "../../src/inventory/importers/choices.ts";
import { importFile } from "../../src/inventory/importers/mod.ts";
import { Workspace } from "./workspace.ts";

/** A row in a line: name, address, password, groups; or its place and problem. */
export function lineOf({ projector: p, place, problem }) {
  if (!p) return `${place}: ${problem}`;
  const address = `${p.host}:${p.port}`.replace(":4352", "");
  return [p.name, address, p.password, ...p.groups ?? [], p.enabled === false && "disabled"]
    .filter(Boolean).join("|");
}

/** Imports some content. The file's name never tells its format. `columns` are as `--column` takes them. */
export async function imported(content, { others = {}, columns = [], sheets } = {}) {
  await using work = new Workspace();
  for (const [name, text] of Object.entries(others)) work.write(name, text);
  const choices = { columns: columns.map(parseColumnChoice), sheets };
  const result = importFile(work.write("file.txt", content), choices);
  return { ...result, lines: result.rows.map(lineOf) };
}

export const rowsOf = async (content, others) => (await imported(content, { others })).lines;

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000"/></numFmts>
  <fonts><font/><font><strike/></font><font><strike val="0"/></font></fonts>
  <cellStyleXfs><xf fontId="1"/></cellStyleXfs>
  <cellXfs><xf fontId="2"/><xf fontId="1"/><xf numFmtId="164"/><xf numFmtId="3"/></cellXfs>
  <dxfs><dxf><font><strike/></font></dxf></dxfs></styleSheet>`;
export const [STRUCK, FOUR_DIGITS, THOUSANDS] = [1, 2, 3];

/** A cell is a text, a number, `{ value, style }`, or `{ xml }` for all that follows its reference. */
function cellXml(cell, reference) {
  const { value, style = 0, xml } = typeof cell === "object" ? cell : { value: cell };
  if (value === "") return "";
  const inner = typeof value === "number"
    ? `><v>${value}</v>`
    : ` t="inlineStr"><is><t>${String(value).replaceAll("&", "&amp;")}</t></is>`;
  return `<c r="${reference}" s="${style}"${xml ?? inner}</c>`;
}

/** An .xlsx file. A sheet has `rows`, and may have `name`, `state`, `hiddenRows`, XML `before` and `after` them, and `links` by id. */
export function workbook(...sheets) {
  const base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (make) => sheets.map((sheet, index) => make(sheet, index + 1)).join("");
  const files = {
    "xl/workbook.xml": `<workbook xmlns:r="${base}"><sheets>${
      each(({ name, state = "visible" }, n) =>
        `<sheet name="${name ?? `S${n}`}" state="${state}" r:id="r${n}"/>`
      )
    }</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${
      each(({ kind = "worksheet" }, n) =>
        `<Relationship Id="r${n}" Type="${base}/${kind}" Target="/xl/${kind}s/${n}.xml"/>`
      )
    }</Relationships>`,
    "xl/styles.xml": STYLES,
  };
  for (
    const [index, { rows = [], hiddenRows = [], before = "", more = "", after = "" }] of sheets
      .entries()
  ) {
    const xml = rows.map((cells, at) =>
      `<row r="${at + 1}" hidden="${hiddenRows.includes(at + 1)}">${
        cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (at + 1)))
          .join("")
      }</row>`
    );
    const links = Object.entries(sheets[index].links ?? {})
      .map(([id, url]) => `<Relationship Id="${id}" Type="${base}/hyperlink" Target="${url}"/>`);
    files[`xl/worksheets/_rels/${index + 1}.xml.rels`] = `<Relationships>${
      links.join("")
    }</Relationships>`;
    files[`xl/worksheets/${index + 1}.xml`] = `<worksheet>${before}<sheetData>${
      xml.join("")
    }${more}</sheetData>${after}</worksheet>`;
  }
  return zipSync(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])),
    { level: 1 },
  );
}
