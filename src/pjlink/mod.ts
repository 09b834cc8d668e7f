/** PJLink with no I/O: lines, typed values and digests. Section numbers are those of 1.04. */
export * from "./datagrams.ts";
export * from "./digest.ts";
export * from "./inputs.ts";
export * from "./line_reader.ts";
export * from "./lines.ts";
export * from "./queries.ts";
export * from "./values.ts";
