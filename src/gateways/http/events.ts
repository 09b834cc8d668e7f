import { type Command, describeAction, type FleetChange, type Patch } from "../../fleet/mod.ts";
import { jsonReport, STATUS_FIELDS } from "../../fleet/json_report.ts";
import { Alarm } from "../../platform/clock.ts";
import { type Gateway, TooMany } from "../gateway.ts";
import { LIMITS } from "../limits.ts";
import type { Caller } from "./route.ts";

/** A comment this often keeps proxies from closing a quiet stream. */
const HEARTBEAT_MS = 15_000;
/** A change of any of these fields is sent as an event. */
const REPORTED_FIELDS = [
  ...STATUS_FIELDS.filter((field) => field !== "name"),
  "expected",
  "hold",
  "silence",
  "wrongUnit",
];
const streamsOf = new WeakMap<Gateway, Set<unknown>>();

/** JSON has no line breaks, so no name can end an event or begin another. */
function event(name: string, data: unknown): string {
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}

function commandEvent({ id, projector, action, by, scene, at, state, detail }: Command): string {
  return event("command", {
    id,
    projector,
    command: describeAction(action),
    by,
    scene,
    at: new Date(at),
    outcome: state,
    detail,
  });
}

function isReported(patch: Patch): boolean {
  return REPORTED_FIELDS.some((field) => field in patch);
}

/** Server-sent events of all that a token may see. A reader that falls too far behind is dropped. */
export function eventStream({ gateway, token, signal, wantsBody, hangUp }: Caller): Response {
  const headers = { "content-type": "text/event-stream" };
  if (!wantsBody) return new Response(null, { headers });
  const { fleetCache, host } = gateway;
  const streams = streamsOf.getOrInsert(gateway, new Set());
  if (streams.size >= LIMITS.eventStreams) throw new TooMany("Too many event streams are open");
  const wholeList = (): string => {
    const { projectors } = fleetCache.scopeOf(token.targets);
    return event("projectors", projectors.map((state) => jsonReport(state, "status")));
  };
  const textOf = ({ projectors, patches = [], commands = [] }: FleetChange): string => {
    const { names } = fleetCache.scopeOf(token.targets);
    const changed = patches.filter((patch) => isReported(patch) && names.has(patch.name));
    return [
      projectors ? wholeList() : "",
      ...changed.map(({ name }) =>
        event("projector", jsonReport(fleetCache.find(name)!, "status"))
      ),
      ...commands.filter(({ projector }) => names.has(projector)).map(commandEvent),
    ].join("");
  };
  const first = wholeList();
  const stops = new DisposableStack();
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      const send = (text: string): void => {
        if (text === "" || stops.disposed) return;
        if (controller.desiredSize! > 0) return controller.enqueue(new TextEncoder().encode(text));
        stops.dispose();
        gateway.refuse(token.name, "it does not read its event stream");
        hangUp();
      };
      const heartbeat: Alarm = new Alarm(host.clock, () => {
        heartbeat.in(HEARTBEAT_MS);
        send(":\n\n");
      });
      heartbeat.in(HEARTBEAT_MS);
      streams.add(controller);
      stops.defer(fleetCache.subscribe((change) => send(textOf(change))));
      stops.defer(() => {
        heartbeat.clear();
        streams.delete(controller);
      });
      signal.addEventListener("abort", () => stops.dispose());
      send(first);
    },
    cancel: () => stops.dispose(),
  }, new ByteLengthQueuingStrategy({ highWaterMark: LIMITS.eventBacklogBytes + 2 * first.length }));
  return new Response(body, { headers });
}
