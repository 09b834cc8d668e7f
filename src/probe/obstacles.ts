import type { ReachStep } from "../fleet/probing.ts";

interface ObstacleRow {
  step: ReachStep;
  section: string | null;
  /** `cause` is what the system or the peer said. */
  detail(cause: string): string;
  advice: string;
}

const CHECK_PASSWORD = "Set the PJLink password in its menu, and the same in the inventory. " +
  "It may differ from the password of its web page.";
const OTHER_CONTROLLER = "A wall panel or another program may hold its one connection: " +
  "stop that, and probe again.";

const ROWS = {
  "unknown-name": {
    step: "name",
    section: null,
    detail: (host) => `This machine cannot find the name "${host}".`,
    advice: 'Check the spelling of "host", or give its IP address from its network menu.',
  },
  "no-route": {
    step: "route",
    section: null,
    detail: (cause) => `This machine cannot get to that address: ${cause}.`,
    advice: "Check its mains, its cable and its address, and that this machine is on its network.",
  },
  "no-answer": {
    step: "route",
    section: null,
    detail: (cause) => `Nothing at that address took the connection: ${cause}.`,
    advice: "Check its mains, its cable and its address. In eco standby its network is off: " +
      "choose network standby in its menu. A firewall must let its TCP port through.",
  },
  "port-closed": {
    step: "port",
    section: "3",
    detail: () => "Something is at that address, and refuses connections to that port.",
    advice: 'Switch PJLink on in its network menu, and check "host" and "port". ' +
      OTHER_CONTROLLER,
  },
  "turned-away": {
    step: "greeting",
    section: "6",
    detail: () => "It takes each connection, and hangs up before its greeting.",
    advice: `${OTHER_CONTROLLER} A broken connection can keep it taken for 30 s.`,
  },
  "no-greeting": {
    step: "greeting",
    section: "5.1",
    detail: () => "It takes the connection, and sends no greeting.",
    advice: `${OTHER_CONTROLLER} It may also be starting, or in eco standby. ` +
      'Check too that "port" is not that of its web page.',
  },
  "not-pjlink": {
    step: "greeting",
    section: "5.1",
    detail: (cause) => `What answers is ${cause}.`,
    advice: 'Check "host" and "port". PJLink is on port 4352, unless its menu says otherwise.',
  },
  "locked": {
    step: "password",
    section: "5.1",
    detail: () => "It refuses the password before it has been given one.",
    advice: "It may have locked itself after wrong passwords. Wait five minutes, or restart it.",
  },
  "password-missing": {
    step: "password",
    section: "5.1",
    detail: () => "It wants a password, and none is set. None was tried.",
    advice: 'Give it "password" in the inventory, or PJLINK_PASSWORD with --host. ' +
      'If the password in its menu is empty, write "password": "".',
  },
  "password-refused": {
    step: "password",
    section: "5.1",
    detail: () => "It refuses the password.",
    advice: `${CHECK_PASSWORD} If "auth" is set, try "auto".`,
  },
  "hangup-on-password": {
    step: "password",
    section: "5.1",
    detail: () => "It hangs up after the password, which is probably wrong.",
    advice: CHECK_PASSWORD,
  },
  "silent-on-password": {
    step: "password",
    section: "5.1",
    detail: () => "It says nothing after the password, which may be wrong.",
    advice: `${CHECK_PASSWORD} If it is right, restart the projector.`,
  },
  "no-sha256": {
    step: "password",
    section: null,
    detail: () => "It does not offer SHA-256.",
    advice: 'Set "auth" to "auto" or "md5".',
  },
  "hung": {
    step: "reply",
    section: "6",
    detail: () => "It greets, and then answers no question.",
    advice: "Its network part has stopped. Once it is cool, take it off the mains for a minute.",
  },
} satisfies Record<string, ObstacleRow>;

/** What can keep a probe from its first reply. */
export type Obstacle = keyof typeof ROWS;

/** The step that each obstacle stops, and what it points to. */
export const OBSTACLES: Record<Obstacle, ObstacleRow> = ROWS;
