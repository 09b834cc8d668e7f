import { stateFolder, variable } from "../platform/folders.ts";

const SYSTEM_FOLDER = "/run/pjconsole";

/** Where a user's hub listens unless it is told otherwise. */
export function userSocket(): string {
  const runtime = variable("XDG_RUNTIME_DIR");
  return `${runtime ? `${runtime}/pjconsole` : stateFolder()}/control.sock`;
}

/** Where a hub is looked for, in order. */
export function defaultSockets(): string[] {
  // Cron sets no XDG_RUNTIME_DIR, but its jobs should find the hub that a login started.
  const runtime = variable("XDG_RUNTIME_DIR") ?? `/run/user/${Deno.uid()}`;
  return [
    `${SYSTEM_FOLDER}/control.sock`,
    `${SYSTEM_FOLDER}/view.sock`,
    `${runtime}/pjconsole/control.sock`,
    `${stateFolder()}/control.sock`,
  ];
}
