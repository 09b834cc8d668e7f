import { basename, dirname } from "node:path";
import { statOf } from "../platform/files.ts";
import { stateFolder, xdgFolder } from "../platform/folders.ts";

const SYSTEM_FOLDER = "/run/pjconsole";

/** What shows that the documented system service is meant to run, and the inventory that it serves. */
export const SYSTEM_UNIT = {
  link: "/etc/systemd/system/multi-user.target.wants/pjconsole-hub.service",
  inventory: "/etc/pjconsole/projectors.json",
};

/** Where a user's hub listens unless it is told otherwise. */
export function userSocket(): string {
  const runtime = xdgFolder("XDG_RUNTIME_DIR");
  return `${runtime ? `${runtime}/pjconsole` : stateFolder()}/control.sock`;
}

/** Where a hub is looked for, in order. */
export function defaultSockets(): string[] {
  // Cron sets no XDG_RUNTIME_DIR, but its jobs should find the hub that a login started.
  const runtime = xdgFolder("XDG_RUNTIME_DIR") ?? `/run/user/${Deno.uid()}`;
  return [
    `${SYSTEM_FOLDER}/control.sock`,
    `${SYSTEM_FOLDER}/view.sock`,
    `${runtime}/pjconsole/control.sock`,
    `${stateFolder()}/control.sock`,
  ];
}

/** The name of the lock that the hub of an inventory owns, by whatever path it was given. */
export function inventoryLock(realPath: string): string {
  const folder = statOf(dirname(realPath));
  return `hub ${folder?.dev}:${folder?.ino}/${basename(realPath)}`;
}
