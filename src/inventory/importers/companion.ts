import { InputError } from "../../platform/errors.ts";
import { addressIn } from "./addresses.ts";
import { type Reading, refusal, rowAt } from "./row.ts";
import { entriesIn, type Entry, isEntry, textOf } from "./structure.ts";

const MOST_NESTING = 20;

/** What a collection gives its connections, together with the collections around it. */
interface Collection {
  labels: string[];
  isEnabled: boolean;
}

function collectionsById(roots: unknown): Map<unknown, Collection> {
  const found = new Map<unknown, Collection>();
  const visit = (collections: unknown, around: Collection): void => {
    for (const { id, label, children, metaData } of entriesIn(collections)) {
      if (found.has(id)) continue;
      const own = {
        labels: [...around.labels, textOf(label)?.trim() ?? ""],
        isEnabled: around.isEnabled && !(isEntry(metaData) && textOf(metaData.enabled) === "false"),
      };
      found.set(id, own);
      if (own.labels.length < MOST_NESTING) visit(children, own);
    }
  };
  visit(roots, { labels: [], isEnabled: true });
  return found;
}

/** Version 2 has its settings on the connection itself. */
function settingsOf(connection: Entry): Entry | undefined {
  if (isEntry(connection.config)) return connection.config;
  return "host" in connection ? connection : undefined;
}

function moduleOf({ moduleId, instance_type }: Entry): string | undefined {
  return textOf(moduleId ?? instance_type);
}

/** Reads the PJLink connections of a Bitfocus Companion export; undefined if it is none. */
export function importCompanion(data: unknown, path: string): Reading | undefined {
  if (!isEntry(data) || !("instances" in data)) return undefined;
  const connections = entriesIn(data.instances).filter(moduleOf);
  const own = connections.filter((one) => /^(generic-)?pjlink$/.test(moduleOf(one)!));
  if (own.length === 0) {
    throw refusal(path, "it is a Companion export with no generic-pjlink connection");
  }
  const collections = collectionsById(data.connectionCollections);
  const rows = own.map((connection) => {
    const { label, secrets, enabled, collectionId } = connection;
    const settings = settingsOf(connection);
    const { labels = [], isEnabled = true } = collections.get(collectionId) ?? {};
    return rowAt(`connection "${textOf(label)}"`, textOf(settings?.host), () => {
      if (!settings) throw new InputError("it has no settings; export again, with connections");
      return {
        name: textOf(label)?.trim(),
        ...addressIn(textOf(settings.host), textOf(settings.port)),
        password: textOf(settings.password) ?? textOf(isEntry(secrets) ? secrets.password : null),
        groups: [...new Set(labels)].filter(Boolean),
        ...(textOf(enabled) === "false" || !isEnabled) && { enabled: false },
      };
    });
  });
  const others = connections.filter((one) => !own.includes(one)).map((one) =>
    `${textOf(one.label)} (${moduleOf(one)})`
  );
  return {
    rows,
    warnings: others.length > 0 ? [`connections that are not PJLink: ${others.join(", ")}`] : [],
  };
}
