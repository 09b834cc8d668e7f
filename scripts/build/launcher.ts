/** What the shell script at the top of an offline executable needs to know. */
export interface LauncherOptions {
  /** Names the folder that this build unpacks to. */
  id: string;
  runtimeBytes: number;
  bundleBytes: number;
  flags: readonly string[];
}

/** The script is padded to this length, so that it can name the offsets of what follows it. */
export const LAUNCHER_BYTES = 4096;

/** The script that unpacks the runtime and the bundle once, and from then on only execs. */
export function launcher({ id, runtimeBytes, bundleBytes, flags }: LauncherOptions): string {
  const script = `#!/bin/sh
# pjconsole in one file: this script, then Deno and a tar of the program, each gzipped.
is_ours() { [ -d "$1" ] && [ -O "$1" ] && [ ! -L "$1" ]; }
is_unpacked() { is_ours "$root" && [ -x "$root/${id}/deno" ]; }
# The caller's PATH may be empty, as under cron and systemd.
with_tools() { (PATH="$PATH:/usr/bin:/bin"; umask 077; "$@"); }
make_root() { mkdir -p "$root" 2>/dev/null && is_ours "$root" && chmod 700 "$root" 2>/dev/null; }
# Where SIGPIPE is ignored, as under systemd, tail would complain that head has had enough.
part() { tail -c "+$1" "$0" 2>/dev/null | head -c "$2" | gzip -dc; }
unpack() {
  make_root && draft=$(mktemp -d "$root/draft.XXXXXX") || return
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 1' HUP INT TERM
  mkdir "$draft/${id}" &&
    part ${LAUNCHER_BYTES + 1} ${runtimeBytes} >"$draft/${id}/deno" &&
    part ${LAUNCHER_BYTES + runtimeBytes + 1} ${bundleBytes} >"$draft/program.tar" &&
    tar -xof "$draft/program.tar" -C "$draft/${id}" &&
    chmod 700 "$draft/${id}/deno" || return
  /usr/bin/env --block-signal=USR1 /bin/true 2>/dev/null || : >"$draft/${id}/cannot-block"
  # Kiosks lose power, and a rename must not outrun the data.
  sync "$draft/${id}"/* 2>/dev/null
  # Of several first runs at once, one wins this rename and the others use its folder.
  mv "$draft/${id}" "$root/" 2>/dev/null
}
# A folder on a noexec mount takes the files, and then will not run them.
can_run() {
  probe=$(mktemp "$root/probe.XXXXXX") && chmod 700 "$probe" && [ -x "$probe" ] && set -- 0 || set -- 1
  rm -f "$probe"
  return "$1"
}
is_usable() { with_tools make_root && with_tools can_run 2>/dev/null; }
case $XDG_CACHE_HOME in /*) root=$XDG_CACHE_HOME ;; *) root="\${HOME:-/dev/null}/.cache" ;; esac
root="$root/pjconsole"
if ! is_unpacked; then
  is_usable || root="\${TMPDIR:-/tmp}/pjconsole-$(with_tools id -u)"
  cause="it is full or not ours, or this file is damaged"
  if is_unpacked; then :
  elif with_tools make_root && ! is_usable; then cause="it is full, or mounted noexec"
  else with_tools unpack
  fi
  if ! is_unpacked; then
    echo "pjconsole: cannot unpack into $root: $cause. XDG_CACHE_HOME names another folder." >&2
    exit 2
  fi
fi
export DENO_DIR="$root/${id}/cache" DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1
# On SIGUSR1 the runtime would open a debugger to every user of the machine.
guard=
case $root in *=*) ;; *)
  [ -e "$root/${id}/cannot-block" ] || guard="/usr/bin/env --block-signal=USR1"
esac
# Unless it is quiet, the runtime erases part of the screen whenever it loads a script.
exec $guard "$root/${id}/deno" run --quiet --no-config --no-lock --no-npm --no-remote ${
    flags.join(" ")
  } "$root/${id}/main.js" "$@"
`;
  if (script.length >= LAUNCHER_BYTES) throw new Error("the launcher has outgrown its space");
  return `${script.padEnd(LAUNCHER_BYTES - 1, "#")}\n`;
}
