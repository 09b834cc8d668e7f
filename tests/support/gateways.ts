import { createSocket } from "node:dgram";
import { fromBuffer, toBuffer } from "osc-min";
import { linesFrom } from "../../src/pjlink/projector_side.ts";
import { eventually, freePort, Workspace } from "./workspace.ts";

export const TOKEN = "0123456789abcdef-control";
export const HALL = [
  {
    name: "Hall A",
    power: "on",
    password: "hunter2",
    entry: { groups: ["hall"], inputs: { "32": "Lectern" } },
  },
  { name: "Hall B", power: "on", errors: "010000", entry: { groups: ["hall"] } },
  { name: "Foyer" },
];
const scenes = { dark: { target: "@hall", mute: true }, "open up": { target: "all", power: "on" } };

/** A real hub that has read its projectors. `gatewaysAt` gets free ports, and returns `gateways`. */
export async function hubWith(gatewaysAt, { members = HALL, args = [], rest = { scenes } } = {}) {
  const work = new Workspace();
  const ports = [freePort(), freePort(), freePort()];
  const units = work.fleet(members, {
    ...rest,
    gateways: gatewaysAt(...ports.map((port) => `127.0.0.1:${port}`)),
  });
  const hub = await work.serve(...args);
  await work.run("info");
  const edit = (change) => {
    const inventory = JSON.parse(work.read("projectors.json"));
    change(inventory);
    work.write("projectors.json", inventory);
  };
  return Object.assign(work, { units, ports, hub, edit });
}

/** A controller's connection. `next` gives undefined once it is closed. */
export async function controller(port) {
  const connection = await Deno.connect({ hostname: "127.0.0.1", port });
  const lines = linesFrom(connection, true);
  const next = () => lines.next().then(({ value }) => value, () => undefined);
  const send = (text) => connection.write(new TextEncoder().encode(text));
  return {
    next,
    send,
    ask: async (line) => (await send(`${line}\r`), next()),
    [Symbol.dispose]: () => connection.close(),
  };
}

export const packet = (address, ...args) => {
  const view = toBuffer(typeof address === "string" ? { address, args } : address);
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
};

/** A UDP sender at `host`, which keeps what it is told as lines. */
export async function desk(port, host = "127.0.0.1") {
  const socket = createSocket("udp4");
  const heard = [];
  socket.on("message", (bytes) => {
    const { address, args } = fromBuffer(new Uint8Array(bytes));
    heard.push(`${address} ${args[0].value}`);
  });
  await new Promise((resolve) => socket.bind(0, host, resolve));
  const raw = (bytes) => new Promise((resolve) => socket.send(bytes, port, "127.0.0.1", resolve));
  return {
    heard,
    raw,
    send: (...message) => raw(packet(...message)),
    hears: (line) => eventually(() => heard.includes(line)),
    [Symbol.dispose]: () => socket.close(),
  };
}
