import type { DatabaseSync } from "node:sqlite";

/** They are additions to schema 1, which a release that does not know them passes over. */
export const NAME_TABLES = `
  CREATE TABLE IF NOT EXISTS inventories (path TEXT PRIMARY KEY, names TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS renames (old TEXT PRIMARY KEY, new TEXT NOT NULL);
`;

/** An inventory's projectors: their names, by address. */
type Names = Record<string, string>;

/** Whether these are the names that the inventory had when it was last seen. */
export function areNamesKnown(sql: DatabaseSync, inventory: string, names: Names): boolean {
  return !!sql.prepare("SELECT 1 FROM inventories WHERE path = ? AND names = ?")
    .get(inventory, JSON.stringify(names));
}

/** Moves the entries of each renamed projector to its new name, and notes the old one there. */
export function followRenames(
  sql: DatabaseSync,
  inventory: string,
  names: Names,
  at: number,
): void {
  const all = sql.prepare("SELECT path, names FROM inventories").all()
    .map((row) => ({
      isOwn: row.path === inventory,
      names: JSON.parse(String(row.names)) as Names,
    }));
  const before = all.find(({ isOwn }) => isOwn)?.names ?? {};
  const wereUsed = new Set(Object.values(before));
  // A name that this or another inventory still uses keeps its entries.
  const othersNames = all.filter(({ isOwn }) => !isOwn).map((other) => other.names);
  const areUsed = new Set([names, ...othersNames].flatMap(Object.values));
  for (const [address, name] of Object.entries(names)) {
    const old = before[address];
    if (old === undefined || areUsed.has(old) || wereUsed.has(name)) continue;
    sql.prepare("UPDATE entries SET projector = ? WHERE projector = ?").run(name, old);
    sql.prepare("UPDATE OR REPLACE latest SET projector = ? WHERE projector = ?").run(name, old);
    sql.prepare("UPDATE watched SET projector = ? WHERE projector = ?").run(name, old);
    sql.prepare("UPDATE OR REPLACE link_hours SET projector = ? WHERE projector = ?").run(
      name,
      old,
    );
    sql.prepare("UPDATE renames SET new = ? WHERE new = ?").run(name, old);
    sql.prepare("REPLACE INTO renames VALUES (?, ?)").run(old, name);
    sql.prepare("INSERT INTO entries (at, projector, kind, what) VALUES (?, ?, 'rename', ?)").run(
      at,
      name,
      old,
    );
  }
  sql.prepare("REPLACE INTO inventories VALUES (?, ?)").run(inventory, JSON.stringify(names));
}
