/** An environment variable; an empty one counts as unset. */
export function variable(name: string): string | undefined {
  return Deno.env.get(name) || undefined;
}

function folder(xdgVariable: string, underHome: string): string {
  return `${variable(xdgVariable) ?? `${variable("HOME") ?? "."}/${underHome}`}/pjconsole`;
}

/** Where the user's own inventory is kept. */
export function configFolder(): string {
  return folder("XDG_CONFIG_HOME", ".config");
}

/** Where imported profiles are kept. */
export function dataFolder(): string {
  return folder("XDG_DATA_HOME", ".local/share");
}

/** Where history and the schedule's last runs are kept. */
export function stateFolder(): string {
  return variable("PJCONSOLE_STATE") ?? folder("XDG_STATE_HOME", ".local/state");
}

/** The user's login name, as the environment reports it. */
export function loginName(): string {
  return variable("USER") ?? variable("LOGNAME") ?? "operator";
}
