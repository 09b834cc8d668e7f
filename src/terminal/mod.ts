/** A full-screen terminal that knows no PJLink: the tty, its keys, and a buffer of cells. */
export { capabilitiesOf } from "./capabilities.ts";
export { ERASE_TO_END } from "./escapes.ts";
export { type Input, KeyDecoder } from "./key_decoder.ts";
export { type Line, lineWidth, Screen, type Size, type Span, textOf } from "./screen.ts";
export * from "./style.ts";
export { type Terminal, type TerminalListener, Tty } from "./terminal.ts";
export { clip, fit, loadWidthTables, splitAt, widthOf, wrap } from "./text_width.ts";
