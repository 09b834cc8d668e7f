import { type Action, type ProjectorState, resolveInput } from "../../fleet/mod.ts";
import { isLit } from "../../pjlink/mod.ts";

// A controller that has had its OK never reads the old value back, since it works its toggles out
// from what it reads. If the command fails, it leaves the queue, and the true value shows again.

function after(state: ProjectorState, action: Action): ProjectorState {
  switch (action.kind) {
    case "power": {
      if (state.power && isLit(state.power) === action.on) return state;
      const lamps = state.lamps?.map((lamp) => ({ ...lamp, on: action.on })) ?? null;
      const noPicture = { input: null, mute: null, frozen: null, resolution: null };
      return { ...state, ...noPicture, lamps, power: action.on ? "warming" : "cooling" };
    }
    case "input":
      // A change of input ends a freeze.
      return { ...state, input: { code: action.input, name: "" }, frozen: state.frozen && false };
    case "mute": {
      const { video, audio } = state.mute ?? { video: false, audio: false };
      const mute = {
        video: action.part === "audio" ? video : action.on,
        audio: action.part === "video" ? audio : action.on,
      };
      return { ...state, mute };
    }
    case "freeze":
      return { ...state, frozen: action.on };
    default:
      return state;
  }
}

/** A projector as it will be when its queue has been worked off. What waits for a scene's phase does not count. */
export function asComing(state: ProjectorState): ProjectorState {
  return state.queue.filter(({ waitsFor }) => waitsFor !== "scene").reduce((sofar, { action }) => {
    if (action.kind !== "input") return after(sofar, action);
    const input = resolveInput(state, action.input);
    return input ? after(sofar, { ...action, input }) : sofar;
  }, state);
}
