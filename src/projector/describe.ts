import type { ProjectorConfig } from "../inventory/mod.ts";
import { QUERIES, type QueryKey, readWords } from "../pjlink/mod.ts";
import type { Profile, Profiles } from "../profiles/mod.ts";
import type { CommandQueue } from "./commands/queue.ts";
import { type InputNames, namedInput } from "./input_names.ts";
import type { Reachability } from "./reachability.ts";
import { codeAskedBy, type Readings } from "./polling/readings.ts";
import type { ProjectorState } from "./state.ts";

/** The parts that make up what is known of a projector. */
export interface ProjectorParts {
  readonly config: ProjectorConfig;
  readonly profiles: Profiles;
  readonly readings: Readings;
  readonly reach: Reachability;
  readonly queue: CommandQueue;
  readonly powerSince: number | null;
}

function profileOf({ readings: { values }, profiles }: ProjectorParts): Profile | undefined {
  const { manufacturer, model } = values;
  return manufacturer && model ? profiles.find(manufacturer, model) : undefined;
}

/** The names for a projector's inputs. Its own answers go before its profile. */
export function inputNamesOf(known: ProjectorParts): InputNames {
  return {
    ownInputNames: known.config.inputs,
    modelInputNames: { ...profileOf(known)?.inputNames, ...known.readings.inputNames },
  };
}

function failureIn(readings: Readings): string | null {
  const names = readings.metWith("failure").filter((question) => !readings.isPointless(question))
    .map((question) => codeAskedBy(question) ? "INNM" : QUERIES[question as QueryKey].name);
  if (names.length === 0) return null;
  return `the projector reports a failure (ERR4 to ${[...new Set(names)].join(", ")})`;
}

function partNumbers(read: string[] | undefined, profiled: string | undefined): string[] | null {
  return read?.length || !profiled ? read ?? null : readWords(profiled);
}

/** What is known of a projector, as plain data. */
export function describe(known: ProjectorParts): ProjectorState {
  const { config, readings, reach, queue } = known;
  const { values } = readings;
  const profile = profileOf(known);
  const names = inputNamesOf(known);
  const codes = values.inputs ?? (profile?.installed.length ? profile.installed : undefined);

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
    seenAt: reach.seenAt,
    power: values.power ?? null,
    powerSince: known.powerSince,
    input: values.input ? namedInput(names, values.input) : null,
    mute: values.mute ?? null,
    errors: values.errors ?? null,
    oldErrors: values.errors ? null : readings.lastErrors,
    lamps: values.lamps ?? null,
    // What is no longer asked must not linger.
    frozen: readings.isPointless("frozen") ? null : values.frozen ?? null,
    resolution: readings.isPointless("resolution") ? null : values.resolution ?? null,
    class: values.class ?? null,
    deviceName: values.deviceName ?? null,
    manufacturer: values.manufacturer ?? null,
    model: values.model ?? null,
    otherInfo: values.otherInfo ?? null,
    inputs: codes?.map((code) => namedInput(names, code)) ?? null,
    ownInputNames: names.ownInputNames,
    modelInputNames: names.modelInputNames,
    serial: values.serial ?? null,
    firmware: values.firmware ?? null,
    filterHours: values.filterHours ?? null,
    lampModels: partNumbers(values.lampModels, profile?.lamp?.model),
    filterModels: partNumbers(values.filterModels, profile?.filter?.model),
    recommendedResolution: values.recommendedResolution ?? null,
    queue: queue.jobs.map((job) => job.command),
    recent: queue.recent,
  };
}
