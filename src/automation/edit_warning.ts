import { isLit } from "../pjlink/mod.ts";
import { someOf } from "../text/phrases.ts";
import type { HubAssessment } from "./venue.ts";

/** Warns of projectors whose power differs from their edited hours, since an edit sends nothing. */
export class EditWarning {
  /** Whether the hours wanted each projector on, at the last look. */
  #wanted = new Map<string, boolean | undefined>();
  #isEdited = false;
  /** The projectors whose wanted power an edit changed, until they match it or the hub acts. */
  readonly #affected = new Set<string>();

  noteEdit(): void {
    this.#isEdited = true;
  }

  /** The warnings that stand. */
  look(all: readonly HubAssessment[]): string[] {
    const toLight: string[] = [];
    const toSwitchOff: string[] = [];
    for (const { state: { name, link, power }, facts, progress } of all) {
      const wantsOn = facts.hours?.wantsOn;
      if (this.#isEdited && wantsOn !== this.#wanted.get(name)) this.#affected.add(name);
      if (!this.#affected.has(name) || link !== "online" || !power) continue;
      const isUnattended = progress.kind === "done" && wantsOn === !isLit(power);
      if (!isUnattended) this.#affected.delete(name);
      else if (wantsOn) toLight.push(name);
      else toSwitchOff.push(name);
    }
    this.#isEdited = false;
    this.#wanted = new Map(all.map(({ state, facts }) => [state.name, facts.hours?.wantsOn]));
    const warning = (names: string[], power: string, cure: string): string[] => {
      if (names.length === 0) return [];
      return [
        `${
          someOf(names, 3)
        } should now be ${power}. Editing the file switches nothing. To do that, run ${cure}.`,
      ];
    };
    return [
      ...warning(toLight, "on", '"pjconsole release" with its name, or press u'),
      ...warning(toSwitchOff, "off", '"pjconsole close"'),
    ];
  }
}
