import { desk, TOKEN } from "../support/gateways.ts";
import { eventually, freePort } from "../support/workspace.ts";
import { venue } from "./surface.ts";

const REQUESTS = [
  "GET /projectors",
  "GET /projectors?target=@hall",
  "GET /projectors/Hall A",
  ...["power", "input", "mute", "link"].map((facet) => `GET /projectors/Hall A/${facet}`),
  "GET /projectors/Nobody",
  "GET /scenes",
  ...["mute", "unmute", "blank", "unblank", "freeze", "unfreeze", "volume/up", "input/31", "on"]
    .map((verb) => `POST /targets/Hall A/${verb}?wait=true`),
  "POST /targets/Studio/off?wait=true",
  "POST /scenes/open?wait=true",
  "POST /projectors",
  "GET /history?target=Studio&limit=1",
  "GET /history?limit=0",
];
const MESSAGES = [
  ["/pjconsole/projector/hall-a/blank"],
  ["/pjconsole/projector/Hall_A/unblank", 1],
  ["/pjconsole/projector/hall-a/freeze"],
  ["/pjconsole/projector/hall-a/unfreeze"],
  ["/pjconsole/projector/hall-a/input", "HDMI1"],
  ["/pjconsole/scene/open"],
  ["/pjconsole/group/hall/off"],
  ["/pjconsole/group/hall/on"],
];

async function answerTo(base, line) {
  const [method, ...words] = line.split(" ");
  const headers = { authorization: `Bearer ${TOKEN}` };
  const response = await fetch(base + words.join(" "), { method, headers });
  const type = response.headers.get("content-type").split(";")[0];
  const body = await (type.endsWith("json") ? response.json() : response.text());
  return { status: response.status, type, body };
}

/** What a hub answers over HTTP, and what each OSC address makes it send to a projector. */
export async function gatewayAnswersOf(work) {
  const [httpPort, oscPort] = [freePort(), freePort()];
  const tokens = [{ name: "deck", token: TOKEN, access: "control" }];
  const gateways = { http: { listen: httpPort, tokens }, osc: { listen: oscPort } };
  const [hall] = venue(work, { gateways });
  await work.serve();
  await work.run("info");
  const base = `http://127.0.0.1:${httpPort}/api/v1`;
  const http = {};
  for (const line of REQUESTS) http[line] = await answerTo(base, line);
  const { paths } = (await answerTo(base, "GET /openapi.json")).body;
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId }]) => `${method} ${path} ${operationId}`)
  );

  using sender = await desk(oscPort);
  await sender.send("/pjconsole/projector/hall-a/status");
  await eventually(() => sender.heard.length >= 4);
  const status = sender.heard.toSorted();
  const osc = {};
  for (const message of MESSAGES) {
    const before = hall.sets().length;
    await sender.send(...message);
    osc[message.join(" ")] = await eventually(() => hall.sets()[before]);
    // Each message finds the projector at rest, so that its first line is its own.
    await eventually(async () => {
      const entries = (await answerTo(base, "GET /history?target=Hall A&limit=20")).body;
      return entries.every(({ kind, outcome }) => kind !== "command" || outcome);
    });
  }
  return { http, routes, osc, status };
}
