/** Reads projectors from the files that people already have. */
export { addRows } from "./additions.ts";
export { importFile, importFileOrWorkbook } from "./formats.ts";
