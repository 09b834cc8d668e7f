import { InputError } from "../../platform/errors.ts";
import { addressIn, type Imported, refusal, rowAt } from "./row.ts";
import { entriesIn, type Entry, isEntry, textOf } from "./structure.ts";

const MOST_NESTING = 20;

/** The labels of each collection and of those around it, by its id. */
function groupsById(collections: unknown, around: string[] = []): [unknown, string[]][] {
  return entriesIn(collections).flatMap(({ id, label, children }): [unknown, string[]][] => {
    const labels = [...around, textOf(label)?.trim() ?? ""];
    return [[id, labels], ...labels.length < MOST_NESTING ? groupsById(children, labels) : []];
  });
}

function moduleOf({ moduleId, instance_type }: Entry): string | undefined {
  return textOf(moduleId ?? instance_type);
}

/** Reads the PJLink connections of a Bitfocus Companion export; undefined if it is none. */
export function importCompanion(data: unknown, path: string): Imported | undefined {
  if (!isEntry(data) || !("instances" in data)) return undefined;
  const connections = entriesIn(data.instances).filter(moduleOf);
  const own = connections.filter((one) => /^(generic-)?pjlink$/.test(moduleOf(one)!));
  if (own.length === 0) {
    throw refusal(path, "it is a Companion export with no generic-pjlink connection");
  }
  const groups = new Map(groupsById(data.connectionCollections));
  const rows = own.map(({ label, config, secrets, enabled, collectionId }) =>
    rowAt(`connection "${textOf(label)}"`, () => {
      if (!isEntry(config)) {
        throw new InputError("it has no settings; export again, with connections");
      }
      return {
        name: textOf(label)?.trim(),
        ...addressIn(textOf(config.host)?.trim(), textOf(config.port)),
        password: textOf(config.password) ?? textOf(isEntry(secrets) ? secrets.password : null),
        groups: [...new Set(groups.get(collectionId))].filter(Boolean),
        ...textOf(enabled) === "false" && { enabled: false },
      };
    })
  );
  const others = connections.filter((one) => !own.includes(one)).map((one) =>
    `${textOf(one.label)} (${moduleOf(one)})`
  );
  return {
    rows,
    warnings: others.length > 0 ? [`connections that are not PJLink: ${others.join(", ")}`] : [],
  };
}
