import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { InventoryFile, locateInventory, type Named, type Scene } from "../../inventory/mod.ts";
import { InputError } from "../../platform/errors.ts";
import { withHome } from "../../platform/folders.ts";
import { EXIT } from "../context.ts";
import { findHub, isHubNamed } from "../find_fleet.ts";
import { stdout } from "../output.ts";

// Each script hands the words so far to `pjconsole __complete`, which prints the candidates. Where
// it prints none, the shell completes file names.
const SCRIPTS = {
  bash: `_pjconsole() {
  local words=() word candidate line=\${COMP_LINE:0:COMP_POINT} gap
  # Bash breaks words at "@", ":" and "=". Those that had no space between them are joined again.
  line=\${line#*"\${COMP_WORDS[0]}"}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD}"; do
    gap=\${line%%"$word"*} line=\${line#*"$word"}
    [[ $word || ! $line ]] || gap=" "
    if [[ $COMP_LINE && ! $gap && \${#words[@]} -gt 0 || " \${words[*]}" == *" @" ]]; then
      words[\${#words[@]}-1]+=$word
    else words+=("$word"); fi
  done
  word=\${words[\${#words[@]}-1]}
  # Bash replaces only the part in $2, so what stands before that is taken off.
  local kept=\${word%"\${2-$word}"}
  [[ $kept == *[@:=] ]] || kept=
  COMPREPLY=()
  while IFS= read -r candidate; do
    [[ $word == [\\"\\']* ]] || printf -v candidate %q "$candidate"
    COMPREPLY+=("\${candidate:\${#kept}}")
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
  hours?: readonly { name: string }[] | undefined;
}

/** Names from the inventory, else from a hub. No projector is contacted. */
async function knownNames(values: Record<string, string>): Promise<Known> {
  const path = isHubNamed({ socket: values["--socket"] })
    ? undefined
    : locateInventory(values["--inventory"]);
  try {
    const own = path && new InventoryFile(path).load({ needsPasswords: false }).inventory;
    const projectors = own &&
      own.projectors.map((p) => ({ ...p, inputNames: Object.values(p.inputs) }));
    if (own && projectors) return { projectors, scenes: own.scenes, hours: own.hours };
  } catch (error) {
    // A user who may only look cannot read the file, but its hub may tell.
    if (!(error instanceof InputError)) throw error;
  }
  const hub = await findHub({ socket: values["--socket"], inventory: path });
  await hub?.close();
  const { projectors = [], info } = hub?.snapshot() ?? {};
  const named = projectors.map((p) => ({
    ...p,
    inputNames: p.inputs?.map(({ name }) => name) ?? [],
  }));
  return { projectors: named, scenes: info?.scenes ?? [], hours: info?.hours };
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
    if (option?.required) values[option.long!] = withHome(words[index]!);
    else if (subcommand) command = subcommand;
    else if (!typed.startsWith("-")) position++;
  }
  if (word.startsWith("-")) return ["--help", ...options().flatMap(({ long }) => long ?? [])];
  if (command.commands.length > 0) {
    return command.commands.map((c) => c.name()).filter((name) => name !== "__complete");
  }
  const argument = command.registeredArguments[position] ??
    command.registeredArguments.findLast((a) => a.variadic);
  const kind = argument?.name() === "NAME"
    ? command.name()
    : argument?.name().replace("SCENE", "scene");
  if (!["TARGET", "INPUT", "HOURS", "scene", "remove"].includes(kind ?? "")) {
    return argument?.argChoices ?? [];
  }
  const { projectors, scenes, hours = [] } = await knownNames(values);
  if (kind === "HOURS") return hours.map(({ name }) => name);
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
  const lead = bare.at(-1)?.match(/^--[\w-]+=/)?.[0] ?? "";
  const split = bare.flatMap((word) => word.match(/^(--[\w-]+)=(.*)$/s)?.slice(1) ?? word);
  const word = (split.pop() ?? "").toLowerCase();
  const candidates = await candidatesFor(program, split, word);
  stdout.lines(
    [...new Set(candidates)].filter((one) => one.toLowerCase().startsWith(word)).map((one) =>
      lead + one
    ),
  );
  return EXIT.done;
}
