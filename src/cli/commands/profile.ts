import type { ProjectorState } from "../../fleet/mod.ts";
import { InputError } from "../../platform/errors.ts";
import { realPathOf, whyUnwritable } from "../../platform/files.ts";
import { type Profile, profileFolder } from "../../profiles/mod.ts";
import { readManufacturerFile } from "../../profiles/read_xml.ts";
import { writeProfiles } from "../../profiles/write_xml.ts";
import { type Context, EXIT } from "../context.ts";
import { findHub } from "../find_fleet.ts";
import { stderr, stdout, warn } from "../output.ts";
import { readProjectors } from "../reading.ts";

/** The inventory's input names stay out: they describe a room, not a model. */
function profileOf(state: ProjectorState): Profile | undefined {
  const { manufacturer, model, lamps, lampModels, filterModels } = state;
  if (state.link !== "online" || !manufacturer || !model) return undefined;
  return {
    manufacturer,
    model,
    class: state.class,
    lamp: { model: lampModels?.join(" ") ?? "", count: lamps?.length ?? null },
    // PJLink does not tell how many filters there are.
    filter: { model: filterModels?.join(" ") ?? "", count: null },
    installed: state.inputs?.map(({ code }) => code) ?? [],
    inputNames: state.modelInputNames,
  };
}

/** `profile export`. */
export async function exportProfiles(
  context: Context,
  folder: string,
  targets: string[],
): Promise<number> {
  const states = (await readProjectors(context, targets, "info")).filter(({ link }) =>
    link !== "disabled"
  );
  const skipped = states.filter((state) => !profileOf(state));
  stderr.lines(skipped.map(({ name, problem }) => {
    return `skipped "${name}": ${
      problem ?? "it does not tell its maker and model; is it in standby?"
    }`;
  }));
  stdout.lines(writeProfiles(folder, states.flatMap((state) => profileOf(state) ?? [])));
  return skipped.length > 0 ? EXIT.failed : EXIT.done;
}

/** `profile import`. One broken file stores nothing. */
export async function importProfiles(context: Context, paths: string[]): Promise<number> {
  const files = paths.map(readManufacturerFile);
  const profiles = files.flatMap(({ models }) => models.map(({ profile }) => profile));
  warn(files.flatMap(({ warnings }) => warnings));
  const hub = await findHub(context);
  await hub?.close();
  const folders = new Set(
    [hub?.snapshot().info.folders?.profiles ?? [], realPathOf(profileFolder())].flat(),
  );
  for (const folder of folders) {
    const cause = whyUnwritable(`${folder}/new.xml`);
    const whose = folders.size > 1 && folder !== realPathOf(profileFolder())
      ? ", where the hub reads profiles"
      : "";
    const help = whose && ". The manual's page on the hub says how to let operators edit.";
    if (cause) throw new InputError(`Cannot write to ${folder}${whose}: ${cause}${help}`);
  }
  for (const folder of folders) writeProfiles(folder, profiles);
  stdout.lines(profiles.map(({ manufacturer, model, installed, inputNames }) => {
    const inputs = installed.map((code) => `${code} ${inputNames[code] ?? ""}`.trim());
    return `imported ${manufacturer} ${model}: ${inputs.join(", ") || "no inputs"}`;
  }));
  return EXIT.done;
}
