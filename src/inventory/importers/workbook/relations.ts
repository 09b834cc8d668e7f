import { posix } from "node:path";
import { MOST, tooLarge } from "../row.ts";
import type { Archive } from "./archive.ts";

/** What a part of a workbook refers to: another part, or the address of a link. */
export interface Relation {
  /** Such as "worksheet" or "hyperlink". */
  kind: string;
  target: string;
}

/** What one part refers to, by the id of each reference. */
export function relationsOf(archive: Archive, part: string, path: string): Map<string, Relation> {
  const relations = new Map<string, Relation>();
  archive.read(`${posix.dirname(part)}/_rels/${posix.basename(part)}.rels`, {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id = "", Type = "", Target = "" } = attributes();
      relations.set(Id, { kind: posix.basename(Type), target: Target });
      if (relations.size > MOST.addresses) throw tooLarge(path, MOST.addresses, "links");
    },
  });
  return relations;
}
