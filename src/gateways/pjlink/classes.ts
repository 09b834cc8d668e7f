import type { ProjectorState } from "../../fleet/mod.ts";

/** What a Class 1 projector answers to any Class 2 line: "undefined command". */
export const CLASS_ERROR = "ERR1";

/** Whether something of this PJLink class is beyond a projector. One of unknown class may take it. */
export function isBeyondClass(needed: number, state: ProjectorState): boolean {
  return needed === 2 && state.class === 1;
}
