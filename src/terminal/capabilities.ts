/** What a terminal can show. */
export interface Capabilities {
  colour: boolean;
  ascii: boolean;
}

/** Judges from the environment alone: a query may hang, or come back as keys. */
export function capabilitiesOf(variable: (name: string) => string | undefined): Capabilities {
  const locale = variable("LC_ALL") ?? variable("LC_CTYPE") ?? variable("LANG") ?? "C";
  const isOld = /^(linux|vt\d+)/.test(variable("TERM") ?? "");
  return { colour: !variable("NO_COLOR"), ascii: isOld || !/utf-?8/i.test(locale) };
}
