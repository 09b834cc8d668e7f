import type { Alert } from "./alert.ts";

// What the reader of an alert should do. That may be a night porter, with a phone and no training.

const CALL = "call the AV technician";

/** By the topic of a trouble. */
const BY_TOPIC: Record<string, string> = {
  "offline": `Check that it has mains power and that its network cable is in. If so, ${CALL}.`,
  "password": `Nobody can control it from afar. Have the AV technician correct its password.`,
  "hours on":
    "If it has mains power and shows no warning light, switch it on with its remote control. " +
    `Otherwise, ${CALL}.`,
  "hours off": "Unless it is in use, switch it off with its remote control. Do not pull its plug.",
  "hours input": "Unless that is intended, choose the input with its remote control.",
  "temperature": `Check that nothing blocks its vents. If it is hot, switch it off, and ${CALL}.`,
  "fan": `It may overheat. Switch it off if it is not needed, and ${CALL}.`,
  "lamp": "Have the AV technician look at its lamp before it is next needed.",
  "cover": `Check that its covers are shut. If they are, ${CALL}.`,
  "filter": "Have its air filter cleaned. That can wait until the morning.",
  "unit":
    "Commands may reach the wrong projector, or none. Tell the AV technician before the next show.",
  "link":
    "Have its network cable and its switch checked. Until then, commands may be late or lost.",
  "signal":
    `Check that its player or computer is on, and that the video cable is in. If so, ${CALL}.`,
  "lamp life": "Have a spare lamp ordered. That can wait until the morning.",
};

const BY_KIND: Partial<Record<Alert["kind"], string>> = {
  fault: "Have the AV technician look at it before it is next needed.",
  scene: `Look whether the projectors are as they should be. If not, ${CALL}.`,
  hub: "Pass this on to whoever looks after the projectors' computer.",
};

/** What to do about an alert. An event has no topic, and good news needs nothing done. */
export function adviceFor({ kind, state }: Alert, topic: string | undefined): string | undefined {
  if (state === "clear") return undefined;
  if (topic === undefined) {
    return kind === "hub" ? "If this happens again, call the AV technician." : BY_KIND[kind];
  }
  if (kind === "hub") return BY_KIND.hub;
  return BY_TOPIC[topic] ?? BY_KIND[kind];
}
