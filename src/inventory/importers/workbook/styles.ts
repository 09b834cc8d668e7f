import { format } from "numfmt";
import type { Archive } from "./archive.ts";

// How a workbook shows its cells, as far as that changes what they say.

/** One of a workbook's cell styles. */
export interface Style {
  /** Undefined for "General". */
  numberFormat: string | undefined;
  isStruck: boolean;
}

/** The formats that a workbook names by number alone (ECMA-376 part 1, 18.8.30). */
const BUILT_IN: Record<string, string> = {
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  9: "0%",
  10: "0.00%",
  11: "0.00E+00",
  // The first follows the reader's country, so it is given in the form that cannot be misread.
  14: "yyyy-mm-dd",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
  22: "yyyy-mm-dd h:mm",
};
const MOST_STYLES = 65_536;
const LONGEST_FORMAT = 255;
/** The digits that a spreadsheet keeps of a number. */
const PRECISION = 15;

/** Whether an element such as `<strike val="0"/>` switches its property on. */
export function isOn(value: string | undefined): boolean {
  return value !== "0" && value !== "false";
}

/** The styles, by the number that a cell gives. */
export function readStyles(archive: Archive, name: string): Style[] {
  const formats = new Map(Object.entries(BUILT_IN));
  const struckFonts: boolean[] = [];
  const styles: Style[] = [];
  let section = "";
  archive.read(name, {
    open(name, attributes) {
      if (["numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs"].includes(name)) section = name;
      if (section === "numFmts" && name === "numFmt") {
        formats.set(attributes().numFmtId ?? "", attributes().formatCode ?? "");
      } else if (section === "fonts" && name === "font") struckFonts.push(false);
      else if (section === "fonts" && name === "strike") {
        struckFonts[struckFonts.length - 1] = isOn(attributes().val);
      } else if (section === "cellXfs" && name === "xf") {
        const { numFmtId = "", fontId } = attributes();
        styles.push({
          numberFormat: formats.get(numFmtId),
          isStruck: !!struckFonts[Number(fontId)],
        });
      }
    },
    isDone: () => Math.max(styles.length, formats.size, struckFonts.length) > MOST_STYLES,
  });
  return styles;
}

/** A stored number as its cell shows it. */
export function showNumber(stored: string, { numberFormat }: Partial<Style> = {}): string {
  const number = Number(stored);
  if (!Number.isFinite(number)) return stored;
  // "General" would cut a long number short, and its digits may be an address or a password.
  const isPlain = !numberFormat || /^(general|@)$/i.test(numberFormat) ||
    numberFormat.length > LONGEST_FORMAT;
  if (isPlain) return String(Number(number.toPrecision(PRECISION)));
  return format(numberFormat, number, { throws: false, invalid: stored }).trim();
}
