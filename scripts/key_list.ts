/** `deno task keys`: writes the key tables of docs/keys.md from the console's binding table. */
import { BINDINGS } from "../src/console/input/bindings.ts";

const GENERATED = /(?<=<!-- keys -->).*(?=<!-- \/keys -->)/s;

/** A page with its key tables made anew. */
export function withKeyTables(page: string): string {
  const tables = [...Map.groupBy(BINDINGS, ({ section }) => section)].map(([section, bindings]) => {
    const rows = bindings.map(({ shown, help }) => `| \`${shown}\` | ${help} |`);
    return [`### ${section}`, "", "| Keys | Action |", "| - | - |", ...rows].join("\n");
  });
  return page.replace(GENERATED, () => `\n\n${tables.join("\n\n")}\n\n`);
}

if (import.meta.main) {
  Deno.writeTextFileSync("docs/keys.md", withKeyTables(Deno.readTextFileSync("docs/keys.md")));
}
