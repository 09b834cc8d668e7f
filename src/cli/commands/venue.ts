import { agendaOf, type Timings } from "../../automation/agenda.ts";
import { isoTime } from "../../fleet/json_report.ts";
import { type HoursRequest, type PauseRequest, servicesOf } from "../../fleet/services.ts";
import { intendScene, select } from "../../fleet/targeting.ts";
import { differencesFrom } from "../../fleet/verify.ts";
import { InputError } from "../../platform/errors.ts";
import { counted, dateAndTime, dayAndMinute } from "../../text/phrases.ts";
import { parseLength } from "../../text/time/when.ts";
import { type Context, EXIT } from "../context.ts";
import { requireTarget, withFleet } from "../one_off.ts";
import { stderr, stdout } from "../output.ts";
import { readFrom } from "../reading.ts";
import { alignColumns } from "../table.ts";

type JsonContext = Context & { json?: boolean };

const MOST_AGENDA_ITEMS = 5000;
const DONE = { hold: "held", silence: "silenced", release: "released" };

/** `hold`, `silence` and `release`. */
export function pause(
  context: JsonContext & { for?: string; note?: string },
  kind: PauseRequest["kind"],
  targets: string[],
): Promise<number> {
  if (context.host) throw new InputError(`Cannot ${kind} with --host: that needs an inventory`);
  requireTarget(context, targets);
  const forMs = kind === "release" ? 0 : parseLength(context.for ?? "", Date.now());
  return withFleet({ ...context, isForHub: true }, "records", async (fleet) => {
    const projectors = select(fleet.snapshot(), targets).map(({ name }) => name);
    const until = kind === "release" ? null : Date.now() + forMs;
    await servicesOf(fleet).mark({ kind, projectors, forMs, note: context.note?.trim() || null });
    if (context.json) {
      stdout.json(projectors.map((name) => ({ name, until: until && new Date(until) })));
    } else {stdout.lines(projectors.map((name) =>
        `${name}: ${DONE[kind]}${until ? ` until ${dateAndTime(until)}` : ""}`
      ));}
    if (fleet.snapshot().info.mode !== "hub") {
      stderr.lines([
        "No hub is running. One that this user starts on this inventory will know of it.",
      ]);
    }
    return EXIT.done;
  });
}

/** `open` and `close`. */
export function changeHours(context: JsonContext, request: HoursRequest): Promise<number> {
  return withFleet({ ...context, isForHub: true }, "records", async (fleet) => {
    const answers = await servicesOf(fleet).changeHours(request);
    if (context.json) {
      stdout.json(answers.map(({ name, open, until }) => ({ name, open, until: isoTime(until) })));
    } else stdout.lines(answers.map(({ text }) => text));
    return EXIT.done;
  });
}

/** `note`. */
export function note(context: JsonContext, target: string, text: string): Promise<number> {
  return withFleet({ ...context, isForHub: true }, "records", async (fleet) => {
    const projectors = select(fleet.snapshot(), [target]).map(({ name }) => name);
    await servicesOf(fleet).note(projectors, text);
    if (context.json) stdout.json(projectors.map((name) => ({ name, note: text.trim() })));
    else stdout.lines(projectors.map((name) => `${name}: noted`));
    return EXIT.done;
  });
}

/** The hours and the schedule that the caller's hub runs on, else those that one would. */
function timingsOf(context: Context): Promise<Timings> {
  return withFleet(context, "records", async (fleet) => {
    // A reading of nobody brings what is said of hours up to date.
    if (fleet.snapshot().info.mode !== "hub") await fleet.read([], "status");
    return fleet.snapshot().info;
  });
}

/** `agenda`. */
export async function agenda(context: JsonContext & { days: number }): Promise<number> {
  const now = Date.now();
  const timings = await timingsOf(context);
  const items = agendaOf(
    timings,
    now,
    now + context.days * 86_400_000,
    MOST_AGENDA_ITEMS,
  );
  if (context.json) {
    stdout.json(items.map((item) => ({ ...item, at: new Date(item.at) })));
  } else {
    const rows = items.map(({ at, scene, by }) => [dayAndMinute(at), scene, by]);
    stdout.lines(await alignColumns(rows));
    const here = Temporal.Now.timeZoneId();
    const isElsewhere = [...timings.hours ?? [], ...timings.schedule ?? []].some(({ timezone }) =>
      timezone && timezone !== here
    );
    if (isElsewhere && items.length > 0) {
      stderr.lines([`These times are in ${here}, the zone of this machine.`]);
    }
  }
  if (items.length === 0) stderr.lines([`Nothing is due within ${counted(context.days, "day")}.`]);
  if (items.length === MOST_AGENDA_ITEMS) {
    stderr.lines([`These are the first ${MOST_AGENDA_ITEMS}.`]);
  }
  return EXIT.done;
}

/** `verify`. */
export function verify(context: JsonContext & { trace?: boolean }, scene: string): Promise<number> {
  return withFleet(context, "read", async (fleet) => {
    const { plan } = intendScene(fleet.snapshot(), scene);
    const results = (await readFrom(context, fleet, [...plan.keys()], "info")).map((state) => {
      const problems = differencesFrom(plan.get(state.name)!, state);
      return { name: state.name, ok: problems.length === 0, problems };
    });
    if (context.json) stdout.json(results);
    else {stdout.lines(results.map(({ name, problems }) =>
        `${name}: ${problems.join("; ") || "ok"}`
      ));}
    return results.every(({ ok }) => ok) ? EXIT.done : EXIT.failed;
  });
}

/** `alert-test`. A hub sends the messages where one runs, since it is the one that has to. */
export function alertTest(context: JsonContext): Promise<number> {
  return withFleet(context, "records", async (fleet) => {
    const results = await servicesOf(fleet).testAlerts();
    if (context.json) stdout.json(results);
    else {stdout.lines(results.map(({ channel, ok, answer }) =>
        `${ok ? "ok" : "FAILED"}: ${channel} ${answer}`
      ));}
    if (results.length === 0) stderr.lines(['The inventory has no "alerts" with "channels".']);
    return results.length > 0 && results.every(({ ok }) => ok) ? EXIT.done : EXIT.failed;
  });
}
