import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { InventoryFile, locateInventory, type Named, type Scene } from "../../inventory/mod.ts";
import { EXIT } from "../context.ts";
import { findHub } from "../find_fleet.ts";
import { stdout } from "../output.ts";

// Each script hands the words so far to `pjconsole __complete`, which prints the candidates. Where
// it prints none, the shell completes file names.
const SCRIPTS = {
  bash: `_pjconsole() {
  local words=() word candidate
  # Bash makes a word of its own of the "@" in front of a group.
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD}"; do
    if [[ " \${words[*]}" == *" @" ]]; then words[\${#words[@]}-1]+=$word; else words+=("$word"); fi
  done
  COMPREPLY=()
  while IFS= read -r candidate; do
    [[ $word == [\\"\\']* ]] || printf -v candidate %q "$candidate"
    [[ $2 == @* || \${words[\${#words[@]}-1]} != @* ]] || candidate=\${candidate#@}
    COMPREPLY+=("$candidate")
  done < <(pjconsole __complete -- "\${words[@]}" 2>/dev/null)
}
complete -o default -F _pjconsole pjconsole
`,
  zsh: `#compdef pjconsole
_pjconsole() {
  local -a candidates
  candidates=(\${(f)"$(pjconsole __complete -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( $#candidates )); then compadd -U -a candidates; else _files; fi
}
if [[ $funcstack[1] == _pjconsole ]]; then _pjconsole "$@"; else compdef _pjconsole pjconsole; fi
`,
  fish: `function __pjconsole
  set -l word (commandline -ct)
  set -l candidates (pjconsole __complete -- (commandline -opc)[2..] "$word" 2>/dev/null)
  if set -q candidates[1]
    printf '%s\\n' $candidates
  else
    __fish_complete_path "$word"
  end
end
complete -c pjconsole -f -a '(__pjconsole)'
`,
};

/** `completions`. */
export function completions(shell: keyof typeof SCRIPTS): number {
  stdout.write(SCRIPTS[shell]);
  return EXIT.done;
}

interface Known {
  projectors: readonly (Named & { inputNames: string[] })[];
  scenes: readonly Scene[];
}

/** Names from the inventory, else from a hub. No projector is contacted. */
async function knownNames(values: Record<string, string>): Promise<Known> {
  const path = values["--socket"] ? undefined : locateInventory(values["--inventory"]);
  if (path) {
    const { projectors, scenes } =
      new InventoryFile(path).load({ needsPasswords: false }).inventory;
    return {
      projectors: projectors.map((p) => ({ ...p, inputNames: Object.values(p.inputs) })),
      scenes,
    };
  }
  const hub = await findHub({ socket: values["--socket"] });
  await hub?.close();
  const { projectors = [], info } = hub?.snapshot() ?? {};
  const named = projectors.map((p) => ({
    ...p,
    inputNames: p.inputs?.map(({ name }) => name) ?? [],
  }));
  return { projectors: named, scenes: info?.scenes ?? [] };
}

async function candidatesFor(
  program: CommandUnknownOpts,
  words: string[],
  word: string,
): Promise<readonly string[]> {
  let command = program;
  let position = 0;
  const values: Record<string, string> = {};
  const options = (): typeof program.options => [...program.options, ...command.options];
  for (let index = 0; index < words.length; index++) {
    const typed = words[index]!;
    const option = options().find(({ long, short }) => typed === long || typed === short);
    const subcommand = command.commands.find((candidate) => candidate.name() === typed);
    if (option?.required && ++index === words.length) return option.argChoices ?? [];
    if (option?.required) values[option.long!] = words[index]!;
    else if (subcommand) command = subcommand;
    else if (!typed.startsWith("-")) position++;
  }
  if (word.startsWith("-")) return ["--help", ...options().flatMap(({ long }) => long ?? [])];
  if (command.commands.length > 0) {
    return command.commands.map((c) => c.name()).filter((name) => name !== "__complete");
  }
  const argument = command.registeredArguments[position] ??
    command.registeredArguments.findLast((a) => a.variadic);
  const kind = argument?.name() === "NAME" ? command.name() : argument?.name();
  if (!["TARGET", "INPUT", "scene", "remove"].includes(kind ?? "")) {
    return argument?.argChoices ?? [];
  }
  const { projectors, scenes } = await knownNames(values);
  if (kind === "scene") return scenes.map(({ name }) => name);
  if (kind === "INPUT") return projectors.flatMap(({ inputNames }) => inputNames);
  const names = projectors.map(({ name }) => name);
  return kind === "remove"
    ? names
    : [...names, ...projectors.flatMap(({ groups }) => groups.map((g) => `@${g}`)), "all"];
}

/** Prints the candidates for the last of `words`, which come with the shell's quoting still on. */
export async function complete(program: CommandUnknownOpts, words: string[]): Promise<number> {
  const bare = words.map((word) => word.replace(/^["']|["']$/g, "").replace(/\\(.)/g, "$1"));
  const word = (bare.pop() ?? "").toLowerCase();
  const candidates = await candidatesFor(program, bare, word);
  stdout.lines(
    [...new Set(candidates)].filter((candidate) => candidate.toLowerCase().startsWith(word)),
  );
  return EXIT.done;
}
