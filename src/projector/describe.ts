import type { ProjectorConfig } from "../inventory/mod.ts";
import { QUERIES, QUERY_KEYS, readWords } from "../pjlink/mod.ts";
import type { Profile, Profiles } from "../profiles/mod.ts";
import type { CommandQueue } from "./commands/queue.ts";
import { type InputNames, namedInput, shared } from "./input_names.ts";
import type { LinkCounter } from "./link_counter.ts";
import { whyMissing } from "./missing.ts";
import type { Observations } from "./observations.ts";
import { STATUS } from "./polling/polls.ts";
import type { Readings } from "./polling/readings.ts";
import type { Annotations, ProjectorState, ReadValues } from "./state.ts";
import { isSameSerial } from "./unit.ts";

/** The parts that make up what is known of a projector. */
export interface ProjectorParts {
  readonly config: ProjectorConfig;
  readonly profiles: Profiles;
  readonly annotations: Annotations;
  readonly seen: Observations;
  readonly queue: CommandQueue;
  readonly linkCounter: LinkCounter | undefined;
}

type Identity = { manufacturer?: string | undefined; model?: string | undefined };

function profileOf(profiles: Profiles, { manufacturer, model }: Identity): Profile | undefined {
  return manufacturer && model ? profiles.find(manufacturer, model) : undefined;
}

/** The names for a projector's inputs. Its own answers go before its profile. */
export function inputNamesOf(parts: ProjectorParts, source: "live" | "remembered"): InputNames {
  const { readings } = parts.seen;
  const known = source === "live"
    ? { ...readings.values, inputNames: readings.inputNames }
    : readings.model;
  return {
    ownInputNames: parts.config.inputs,
    modelInputNames: shared({
      ...profileOf(parts.profiles, known)?.inputNames,
      ...known.inputNames,
    }),
  };
}

/** Only what `status` asks counts, or a hub would find a failure where a direct run finds none. */
function failureIn(readings: Readings): string | null {
  const names = STATUS.filter((question) => readings.answerTo(question) === "failure")
    .map((question) => QUERIES[question].name);
  return names.length > 0 ? `the projector reports a failure (ERR4 to ${names.join(", ")})` : null;
}

function partNumbers(read: string[] | undefined, profiled: string | undefined): string[] | null {
  if (read?.length) return read;
  return profiled ? readWords(profiled) : read ?? null;
}

/** Says that its unit last answered under another entry; undefined if not, or if the inventory says that it belongs here. */
export function describeMixUp({ config, seen }: ProjectorParts): string | undefined {
  const { formerEntry, present: { serial = "" } } = seen.unit.record;
  if (config.serial !== undefined && isSameSerial(serial, config.serial)) return undefined;
  if (formerEntry === undefined || formerEntry === config.name) return undefined;
  return `this unit last answered as ${formerEntry}`;
}

/** Why the unit that answers may not be the one that its entry means. */
function doubtAboutUnit(parts: ProjectorParts): string | null {
  const { serial: wanted } = parts.config;
  const { serial } = parts.seen.readings.values;
  if (wanted === undefined || !serial) return describeMixUp(parts) ?? null;
  return isSameSerial(serial, wanted) ? null : `its serial is ${serial}, and not ${wanted}`;
}

/** Each value as it was read, or null. One that is no longer asked for must not linger. */
function valuesOf(readings: Readings): ReadValues {
  const entries = QUERY_KEYS.map((
    key,
  ) => [key, readings.isPointless(key) ? null : readings.values[key] ?? null]);
  return Object.fromEntries(entries) as ReadValues;
}

/** What is known of a projector, as plain data. */
export function describe(parts: ProjectorParts): ProjectorState {
  const { config, seen: { readings, reach, powerSince }, queue } = parts;
  const { values } = readings;
  const profile = profileOf(parts.profiles, values);
  // What is remembered names the inputs of a projector that answers, and says nothing of any other.
  const isHere = reach.seenAt !== null;
  const names = inputNamesOf(parts, isHere ? "remembered" : "live");
  const codes = values.inputs ?? (isHere ? readings.remembered.inputs : undefined) ??
    (profile?.installed.length ? profile.installed : undefined);

  return {
    name: config.name,
    host: config.host,
    port: config.port,
    groups: config.groups,
    notes: config.notes,
    lampLifeHours: config.lampLifeHours,
    staleAfterMs: (2 * config.pollSeconds + config.timeoutSeconds + 1) * 1000,
    link: reach.link,
    linkSince: reach.since,
    quiet: reach.link === "online" && reach.failures > 0,
    problem: reach.link === "online" ? failureIn(readings) : reach.problem,
    wentSilentGoingOff: reach.link !== "online" && parts.seen.wentSilentGoingOff,
    seenAt: reach.seenAt,
    ...valuesOf(readings),
    powerSince,
    input: values.input ? namedInput(names, values.input) : null,
    blanksPictureOnly: !!readings.remembered.blanksPictureOnly,
    oldErrors: values.errors ? null : readings.lastErrors,
    inputs: codes?.map((code) => namedInput(names, code)) ?? null,
    ownInputNames: names.ownInputNames,
    modelInputNames: names.modelInputNames,
    lampModels: partNumbers(values.lampModels, profile?.lamp?.model),
    filterModels: partNumbers(values.filterModels, profile?.filter?.model),
    unit: isHere && parts.seen.unit.openQuestions.length === 0
      ? parts.seen.unit.unit ?? null
      : null,
    wrongUnit: doubtAboutUnit(parts),
    ...whyMissing(readings),
    flakiness: parts.linkCounter?.flakiness ?? null,
    queue: queue.jobs.map((job) => job.command),
    recent: queue.recent,
    ...parts.annotations,
  };
}
