import { codeOfGenericName, genericInputName, parseInputCode } from "../pjlink/mod.ts";
import { foldLabel } from "../text/names.ts";
import type { Input, ProjectorState } from "./state.ts";

/** The names that are known for one projector's inputs. */
export type InputNames = Pick<ProjectorState, "ownInputNames" | "modelInputNames">;

/** An input under its best name: the inventory's, else the model's, else type and number. */
export function namedInput(names: InputNames, code: string): Input {
  return {
    code,
    name: names.ownInputNames[code] ?? names.modelInputNames[code] ?? genericInputName(code),
  };
}

/** The code for what an operator typed: any name that the input goes by, or the code itself. */
export function resolveInput(names: InputNames, typed: string): string | undefined {
  const wanted = foldLabel(typed);
  const named = [...Object.entries(names.ownInputNames), ...Object.entries(names.modelInputNames)];
  return named.find(([, name]) => foldLabel(name) === wanted)?.[0] ??
    parseInputCode(typed.trim()) ?? codeOfGenericName(typed);
}

/** Every input that a projector is known to have: listed, named, or in use. */
export function knownInputs(state: ProjectorState): Input[] {
  const codes = new Set([
    ...(state.inputs ?? []).map(({ code }) => code),
    ...Object.keys(state.ownInputNames),
    ...state.input ? [state.input.code] : [],
  ]);
  return [...codes].sort().map((code) => namedInput(state, code));
}

const MOST_SHARED = 1000;
const sharedNames = new Map<string, Readonly<Record<string, string>>>();

/** One object for all names that are alike. Codes as keys make it large, and a fleet has few kinds. */
export function shared(names: Record<string, string>): Readonly<Record<string, string>> {
  if (sharedNames.size >= MOST_SHARED) sharedNames.clear();
  return sharedNames.getOrInsert(JSON.stringify(names), names);
}
