import { join } from "node:path";
import { genericInputName, inputType } from "../pjlink/mod.ts";
import { InputError } from "../platform/errors.ts";
import { statOf, writeAtomically } from "../platform/files.ts";
import { type Consumable, fileNameFor, fitForXml, foldIdentity, type Profile } from "./profile.ts";
import { markupOf, parseManufacturerFile, readManufacturerFile } from "./read_xml.ts";

const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escape(value: string | number): string {
  return fitForXml(String(value))
    .replace(/[&<>"\t\n\r]/g, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`);
}

function attribute(name: string, value: string | number | null): string {
  return value === null ? "" : ` ${name}="${escape(value)}"`;
}

function consumableXml(name: string, part: Consumable | null): string[] {
  return part
    ? [`  <${name}${attribute("model", part.model)}${attribute("count", part.count)} />`]
    : [];
}

function modelXml(profile: Profile): string {
  const codes = [...new Set([...profile.installed, ...Object.keys(profile.inputNames)])];
  return [
    `<model${attribute("name", profile.model)}${attribute("pjlink_class", profile.class)}>`,
    ...consumableXml("lamp", profile.lamp),
    ...consumableXml("filter", profile.filter),
    "  <input>",
    `    <installed${attribute("list", profile.installed.join(" "))} />`,
    ...codes.map((code) => {
      const name = escape(profile.inputNames[code] ?? genericInputName(code));
      return `    <input_${code}${attribute("type", inputType(code))}>${name}</input_${code}>`;
    }),
    "  </input>",
    "</model>",
  ].join("\n    ");
}

function newFile(profile: Profile): string {
  const maker = `<manufacturer${attribute("name", profile.manufacturer)}>`;
  return `${DECLARATION}\n<pjlink version="1.0">\n  ${maker}\n    ${modelXml(profile)}\n` +
    "  </manufacturer>\n</pjlink>\n";
}

function mergeConsumable(old: Consumable | null, fresh: Consumable | null): Consumable | null {
  if (!old || !fresh) return fresh ?? old;
  return { model: fresh.model || old.model, count: fresh.count ?? old.count };
}

/** `fresh`, with what it does not know taken from `old`. */
function merge(old: Profile, fresh: Profile): Profile {
  const named = Object.entries(fresh.inputNames)
    .filter(([code, name]) => name !== genericInputName(code));
  return {
    ...fresh,
    class: fresh.class ?? old.class,
    lamp: mergeConsumable(old.lamp, fresh.lamp),
    filter: mergeConsumable(old.filter, fresh.filter),
    installed: fresh.installed.length > 0 ? fresh.installed : old.installed,
    inputNames: { ...old.inputNames, ...Object.fromEntries(named) },
  };
}

/** `text` with the given models added or brought up to date, and all else as it was. */
function withModels(source: string, path: string, profiles: readonly Profile[]): string {
  const { text, models } = parseManufacturerFile(source, path);
  const maker = profiles[0]!.manufacturer;
  const own = models.filter(({ profile }) =>
    fileNameFor(profile.manufacturer) === fileNameFor(maker)
  );
  if (own.length === 0) throw new InputError(`Cannot write ${path}: it is not about "${maker}"`);
  const wanted = new Map<string, Profile>();
  for (const profile of profiles) {
    const earlier = wanted.get(foldIdentity(profile.model));
    wanted.set(foldIdentity(profile.model), earlier ? merge(earlier, profile) : profile);
  }
  let result = "";
  let done = 0;
  for (const { profile, start, end } of own) {
    const fresh = wanted.get(foldIdentity(profile.model));
    result += fresh
      ? text.slice(done, start) + modelXml(merge(profile, fresh))
      : text.slice(done, end);
    done = end;
  }
  for (const { profile } of own) wanted.delete(foldIdentity(profile.model));
  result += [...wanted.values()].map((profile) => `\n    ${modelXml(profile)}`).join("");
  result += text.slice(done);
  const declaration = /^\s*<\?xml[^>]*>/.exec(markupOf(result));
  return declaration ? DECLARATION + result.slice(declaration[0].length) : result;
}

/** Writes one file per maker into `folder`, keeping the other models there. Returns the paths. */
export function writeProfiles(folder: string, profiles: readonly Profile[]): string[] {
  const byFile = Map.groupBy(
    profiles,
    (profile) => join(folder, fileNameFor(profile.manufacturer)),
  );
  // Every text is made before any is written, so that one broken file changes nothing.
  const texts = [...byFile].map(([path, models]) => {
    const old = statOf(path) ? readManufacturerFile(path).text : newFile(models[0]!);
    const text = withModels(old, path, models);
    if (new TextEncoder().encode(text).length > 2 ** 20) {
      throw new InputError(`Cannot write ${path}: it would be larger than 1 MiB`);
    }
    return [path, text] as const;
  });
  for (const [path, text] of texts) writeAtomically(path, text, { mode: 0o644 });
  return [...byFile.keys()];
}
