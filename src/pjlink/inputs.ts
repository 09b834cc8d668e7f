const TYPES = ["RGB", "Video", "Digital", "Storage", "Network", "Internal"];

/** An input code in the form in which it is sent, such as `31` or `3A`; undefined if not one. */
export function parseInputCode(text: string): string | undefined {
  return /^[1-6][1-9a-z]$/i.test(text) ? text.toUpperCase() : undefined;
}

/** The lowest class that can select an input: type 6 and letters came with Class 2. */
export function classOfInput(code: string): 1 | 2 {
  return /^[1-5][1-9]$/.test(code) ? 1 : 2;
}

/** The kind of connector that a code stands for, such as "Digital". */
export function inputType(code: string): string {
  return TYPES[Number(code[0]) - 1] ?? "Input";
}

/** An input's name by type and number, such as "Digital 1". */
export function genericInputName(code: string): string {
  const type = TYPES[Number(code[0]) - 1];
  return type ? `${type} ${code.slice(1)}` : `Input ${code}`;
}

/** The code for a name by type and number; the reverse of `genericInputName`. */
export function codeOfGenericName(name: string): string | undefined {
  const [, word, number] = /^([a-z]+)[ _-]?([1-9a-z])$/i.exec(name.trim()) ?? [];
  const index = TYPES.findIndex((type) => type.toLowerCase() === word?.toLowerCase());
  return index < 0 ? undefined : parseInputCode(`${index + 1}${number}`);
}
