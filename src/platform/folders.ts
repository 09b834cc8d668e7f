/** An environment variable; an empty one counts as unset. */
export function variable(name: string): string | undefined {
  return Deno.env.get(name) || undefined;
}

/** One of the XDG variables. Their specification says to ignore a relative path. */
export function xdgFolder(name: string): string | undefined {
  return variable(name)?.match(/^\/.*/s)?.[0];
}

function folder(xdgVariable: string, underHome: string): string {
  return `${xdgFolder(xdgVariable) ?? `${variable("HOME") ?? "."}/${underHome}`}/pjconsole`;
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

/** A path as it was typed, with the `~` that no shell has expanded. */
export function withHome(path: string): string {
  return path.replace(/^(~|\$HOME)(?=\/|$)/, (typed) => variable("HOME") ?? typed);
}
