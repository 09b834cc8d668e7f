import { type CommandUnknownOpts, InvalidArgumentError } from "@commander-js/extra-typings";
import { type Address, parseAddress } from "../platform/address.ts";
import { causeOf, InputError } from "../platform/errors.ts";

/** The parser for a number within bounds. */
export function numberFrom(least: number, most: number, isWhole = false): (text: string) => number {
  return (text) => {
    const value = (isWhole ? /^\d+$/ : /^\d*\.?\d+$/).test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(
      `It must be a ${isWhole ? "whole " : ""}number from ${least} to ${most}.`,
    );
  };
}

/** The parser for HOST[:PORT]. Without a `defaultPort`, the port must be given. */
export function addressWith(defaultPort?: number): (text: string) => Address {
  return (text) => {
    try {
      const address = parseAddress(text, defaultPort ?? NaN);
      if (Number.isNaN(address.port)) throw new Error("it needs a port, as in 127.0.0.1:9352");
      return address;
    } catch (error) {
      // The library's own message would repeat the text, which may be a URL with a password in it.
      throw new InputError(`Not an address: ${causeOf(error)}`);
    }
  };
}

/** The parser for a file mode such as 0660. */
export function fileMode(text: string): number {
  if (/^0?[0-7]{3}$/.test(text)) return parseInt(text, 8);
  throw new InvalidArgumentError("It must be a file mode such as 0660.");
}

/** The parser for an option that may be repeated, or hold a list. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").flatMap((item) => item.trim() || [])];
}

function flagsWithValues(command: CommandUnknownOpts): (string | undefined)[] {
  const own = command.options.filter(({ required }) => required).flatMap((
    { long, short },
  ) => [long, short]);
  return [...own, ...command.commands.flatMap(flagsWithValues)];
}

/** The arguments with the subcommand moved to the front, so that its options may stand before it. */
export function subcommandFirst(program: CommandUnknownOpts, args: readonly string[]): string[] {
  const takesValue = new Set(flagsWithValues(program));
  const rest = [...args];
  const path: string[] = [];
  let command = program;
  for (let index = 0; index < rest.length && rest[index] !== "--" && command.commands.length > 0;) {
    const word = rest[index]!;
    if (word.startsWith("-")) {
      index += takesValue.has(word) ? 2 : 1;
      continue;
    }
    path.push(...rest.splice(index, 1));
    const next = command.commands.find((candidate) => candidate.name() === word);
    if (!next) break;
    command = next;
  }
  return [...path, ...rest];
}
