import * as v from "valibot";
import { actionProblem, type ProjectorState } from "../../fleet/mod.ts";
import { jsonReport } from "../../fleet/json_report.ts";
import { intendAction, type Intent } from "../../fleet/targeting.ts";
import { VERBS } from "../../fleet/verbs.ts";
import { byProjector, verdictOf } from "../../fleet/verdicts.ts";
import { causeOf, InputError } from "../../platform/errors.ts";
import { didYouMean, foldName } from "../../text/names.ts";
import { parsePeriod } from "../../text/time/when.ts";
import { isEnabled } from "../fleet_cache.ts";
import { NotFound } from "../gateway.ts";
import { FACETS, wordFor } from "../words.ts";
import { eventStream } from "./events.ts";
import { openApiOf } from "./openapi.ts";
import { type Caller, type Route, route } from "./route.ts";
import * as schemas from "./schemas.ts";

const MOST_ENTRIES = 10_000;

function name(description: string): v.GenericSchema<string> {
  return v.pipe(v.string(), v.maxLength(256, "is too long"), v.description(description));
}

function flag(description: string): v.GenericSchema<string | undefined, boolean | undefined> {
  const words = v.picklist(["true", "false", "1", "0", ""], "must be true or false");
  return v.optional(
    v.pipe(
      words,
      v.description(description),
      v.transform((word) => word !== "false" && word !== "0"),
    ),
  );
}

const TARGET = "A name, a glob, @group or all";
const targets = v.optional(v.pipe(v.array(name(TARGET)), v.maxLength(100, "is given too often")));
const wait = flag("Answer 200 with the outcomes, once the commands have ended");
const when = (end: string): v.GenericSchema<string | undefined> =>
  v.optional(name(`The ${end} entry: a span back from now such as 2h, or a date and time`));

function select({ scope }: Caller, wanted: readonly string[] | undefined): ProjectorState[] {
  try {
    return wanted ? scope.targets.select(wanted) : scope.projectors;
  } catch (error) {
    throw new NotFound(causeOf(error));
  }
}

function findOne(caller: Caller, wanted: string): ProjectorState {
  const { targets, names } = caller.scope;
  const state = targets.find(wanted).find((one) => foldName(one.name) === foldName(wanted));
  if (!state) {
    throw new NotFound(`There is no projector "${wanted}".${didYouMean(wanted, names, true)}`);
  }
  caller.log(state.name);
  return state;
}

async function carryOut(
  { gateway, token }: Caller,
  intent: Intent,
  waits: boolean | undefined,
): Promise<Response> {
  const following = await gateway.give(token.name, intent);
  if (waits) await following.done;
  const results = byProjector(intent.plan.keys(), following.current());
  return Response.json(results.map(([name, own]) => verdictOf(name, own)), {
    status: waits ? 200 : 202,
  });
}

/** The route of one of the command line's verbs, under that word or another. */
function verbRoute(word: string, as = word): Route {
  const { summary, argument, flags = {}, action } = VERBS[word]!;
  const key = argument?.name.toLowerCase();
  const choices = argument?.choices &&
    v.picklist(argument.choices, `must be ${argument.choices.join(" or ")}`);
  // The command line's --wait waits for a warm-up; here that word waits for the outcome.
  const own = Object.entries(flags).map(([key, help]) =>
    key === "wait" ? ["settle", flag("End only once the change has ended")] : [key, flag(help)]
  );
  return route({
    id: as,
    method: "post",
    path: `/targets/{target}/${as}${key ? `/{${key}}` : ""}`,
    summary: summary.split(";")[0]!,
    params: { target: name(TARGET), ...key && { [key]: choices ?? name(argument!.help) } },
    query: { wait, ...Object.fromEntries(own) } as v.ObjectEntries,
    answers: schemas.verdicts,
    handle(values: Record<string, unknown>, caller) {
      const typed = key ? String(values[key] ?? "") : "";
      const wanted = action(typed, { ...values, wait: values.settle });
      const target = String(values.target);
      const problem = actionProblem(wanted);
      if (problem) throw new InputError(problem);
      const projectors = select(caller, [target]);
      caller.log(projectors.length === 1 ? projectors[0]!.name : target);
      return carryOut(
        caller,
        intendAction({ ...caller.scope, projectors }, [target], wanted),
        !!values.wait,
      );
    },
  });
}

/** Every operation, under /api/v1. */
export const ROUTES: readonly Route[] = [
  route({
    id: "listProjectors",
    method: "get",
    path: "/projectors",
    summary: "the state of projectors, from memory",
    params: {},
    query: { target: targets },
    answers: v.array(schemas.projector),
    handle: ({ target }, caller) =>
      Response.json(select(caller, target).map((state) => jsonReport(state, "status"))),
  }),
  route({
    id: "getProjector",
    method: "get",
    path: "/projectors/{name}",
    summary: "the state of one projector",
    params: { name: name("A projector's name") },
    query: {},
    answers: schemas.projector,
    handle: ({ name }, caller) => Response.json(jsonReport(findOne(caller, name), "status")),
  }),
  ...FACETS.map((facet) =>
    route({
      id: `get${facet[0]!.toUpperCase()}${facet.slice(1)}`,
      method: "get",
      path: `/projectors/{name}/${facet}`,
      summary: `its ${facet} as one word, or "unknown"`,
      params: { name: name("A projector's name") },
      query: {},
      answers: "text/plain",
      handle: ({ name }, caller) =>
        new Response(wordFor(facet, [findOne(caller, name)], caller.gateway.host.clock.now())),
    })
  ),
  ...FACETS.map((facet) =>
    route({
      id: `getTarget${facet[0]!.toUpperCase()}${facet.slice(1)}`,
      method: "get",
      path: `/targets/{target}/${facet}`,
      summary: `their ${facet} as one word, "unknown" or "mixed"`,
      params: { target: name(TARGET) },
      query: {},
      answers: "text/plain",
      handle({ target }, caller) {
        const states = select(caller, [target]);
        const enabled = states.filter(isEnabled);
        caller.log(target);
        return new Response(
          wordFor(facet, enabled.length > 0 ? enabled : states, caller.gateway.host.clock.now()),
        );
      },
    })
  ),
  ...Object.keys(VERBS).filter((word) => word !== "raw").map((word) => verbRoute(word)),
  verbRoute("mute", "blank"),
  verbRoute("unmute", "unblank"),
  route({
    id: "listScenes",
    method: "get",
    path: "/scenes",
    summary: "the scenes that this token may run, and whom they reach",
    params: {},
    query: {},
    answers: schemas.scenes,
    handle: (_, { gateway, scope }) =>
      Response.json(
        gateway.scenesIn(scope).map(({ name }) => ({
          name,
          projectors: [...gateway.intendScene(scope, name).plan.keys()],
        })),
      ),
  }),
  route({
    id: "runScene",
    method: "post",
    path: "/scenes/{name}",
    summary: "run a scene",
    params: { name: name("A scene's name") },
    query: { wait },
    answers: schemas.verdicts,
    handle({ name, wait }, caller) {
      const intent = caller.gateway.intendScene(caller.scope, name);
      caller.log(`scene ${intent.scene}`);
      return carryOut(caller, intent, wait);
    },
  }),
  route({
    id: "getHistory",
    method: "get",
    path: "/history",
    summary: "commands and changes, oldest first",
    params: {},
    query: {
      target: targets,
      since: when("oldest"),
      until: when("newest"),
      limit: v.optional(
        v.pipe(
          v.string(),
          v.regex(/^([1-9]\d{0,3}|10000)$/, `must be from 1 to ${MOST_ENTRIES}`),
          v.description("The newest so many"),
        ),
        "1000",
      ),
    },
    answers: schemas.entries,
    async handle({ target, since, until, limit }, caller) {
      const { gateway, token } = caller;
      const now = gateway.host.clock.now();
      const isBounded = target || token.targets.length > 0;
      const query = {
        projectors: isBounded ? select(caller, target).map(({ name }) => name) : undefined,
        ...parsePeriod({ since, until }, now, ""),
        limit: Number(limit),
      };
      gateway.messages.take(token.name, query.limit / 20);
      const entries = await gateway.host.fleetOf(gateway.nameOf(token.name)).history(query);
      return Response.json(entries.map((entry) => ({ ...entry, at: new Date(entry.at) })));
    },
  }),
  route({
    id: "getEvents",
    method: "get",
    path: "/events",
    summary:
      "server-sent events: projectors at first and after a reload, then each projector and command",
    params: {},
    query: {},
    answers: "text/event-stream",
    handle: (_, caller) => eventStream(caller),
  }),
  route({
    id: "getOpenApi",
    method: "get",
    path: "/openapi.json",
    summary: "this document",
    params: {},
    query: {},
    answers: v.object({ openapi: v.string() }),
    handle: (): Response => Response.json(openApiOf(ROUTES)),
  }),
];
