/** Manufacturer XML: what is known of each model. The XML code loads only where a file exists. */
import { dataFolder } from "../platform/folders.ts";
import { type Profile, Profiles } from "./profile.ts";

export { type Profile, Profiles };

/** Where imported profiles are kept. */
export function profileFolder(): string {
  return `${dataFolder()}/profiles`;
}

/** The stored profiles. A broken file costs only its own models, and gives a warning. */
export async function loadProfiles(
  folder = profileFolder(),
): Promise<{ profiles: Profiles; warnings: string[] }> {
  let names: string[] = [];
  try {
    names = [...Deno.readDirSync(folder)].map(({ name }) => name).filter((n) => n.endsWith(".xml"));
  } catch {
    // No folder, no profiles.
  }
  const found: Profile[] = [];
  const warnings: string[] = [];
  for (const name of names.sort()) {
    const { readManufacturerFile } = await import("./read_xml.ts");
    try {
      found.push(...readManufacturerFile(`${folder}/${name}`).models.map(({ profile }) => profile));
    } catch (error) {
      warnings.push((error as Error).message);
    }
  }
  return { profiles: new Profiles(found), warnings };
}
