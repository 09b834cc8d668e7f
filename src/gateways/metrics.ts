import type { FleetSnapshot, Outcome, ProjectorState } from "../fleet/mod.ts";
import { LEVELS, NO_SIGNAL, PARTS, POWER_STATES } from "../pjlink/mod.ts";
import { type Address, formatAddress } from "../platform/address.ts";
import { causeOf, InputError } from "../platform/errors.ts";
import type { LinkCounter, LinkTotals } from "../projector/link_counter.ts";
import { printable } from "../text/printable.ts";

type Labels = Record<string, string | number>;
/** A value and its labels. What is unknown has no sample. */
type Sample = [value: number | boolean | null | undefined, labels?: Labels];
type Family = [name: string, help: string, samples: (state: ProjectorState) => Sample[]];

const HOUR = 3600;
const times = (value: number | null, factor: number): number | null =>
  value === null ? null : value * factor;

const ALWAYS: Family[] = [
  ["up", "Whether the projector answers.", (p) => [[p.link === "online"]]],
  [
    "password_refused",
    "Whether the projector refuses the password.",
    (p) => [[p.link === "auth-failed"]],
  ],
  ["last_seen_timestamp_seconds", "When it last replied.", (p) => [[times(p.seenAt, 0.001)]]],
  ["queued_commands", "Commands that have not ended.", (p) => [[p.queue.length]]],
  [
    "lamp_life_seconds",
    "The lamp's life, from the inventory.",
    (p) => [[times(p.lampLifeHours, HOUR)]],
  ],
  ["info", "What the projector is.", (p) => [[1, {
    address: formatAddress(p),
    manufacturer: p.manufacturer ?? "",
    model: p.model ?? "",
  }]]],
];

const WHILE_ONLINE: Family[] = [
  [
    "power",
    "1 for the power state that it is in.",
    (p) => POWER_STATES.map((state) => [p.power && p.power === state, { state }]),
  ],
  [
    "error_level",
    "ERST: 0 ok, 1 warning, 2 error.",
    (p) => PARTS.map((part) => [p.errors?.[part] && LEVELS.indexOf(p.errors[part]), { part }]),
  ],
  [
    "muted",
    "Whether picture or sound is muted.",
    (p) => [[p.mute?.video, { part: "video" }], [p.mute?.audio, { part: "audio" }]],
  ],
  [
    "signal",
    "Whether the input carries a signal.",
    (p) => [[p.resolution === null ? null : p.resolution !== NO_SIGNAL]],
  ],
  [
    "lamp_used_seconds",
    "How long each lamp has been lit.",
    (p) => p.lamps?.map(({ hours }, index) => [hours * HOUR, { lamp: index + 1 }]) ?? [],
  ],
  [
    "filter_used_seconds",
    "How long the filter has been used.",
    (p) => [[times(p.filterHours, HOUR)]],
  ],
];

const LINK_COUNTERS: [name: string, help: string, samples: (totals: LinkTotals) => Sample[]][] = [
  ["polls_total", "Polls that have ended.", ({ polls }) => [[polls]]],
  ["failed_polls_total", "Polls that met a failure.", ({ failedPolls }) => [[failedPolls]]],
  ["drops_total", "How often it went offline.", ({ drops }) => [[drops]]],
  [
    "failures_total",
    "Connections and requests that failed, by cause.",
    ({ failures }) => Object.entries(failures).map(([cause, count]) => [count, { cause }]),
  ],
];

const LINK_TIMES = [
  ["reply_median_seconds", "The median reply of the last hour.", "medianMs"],
  ["reply_slowest_seconds", "The slowest reply of the last hour.", "slowestMs"],
  ["connect_median_seconds", "The median time to connect in the last hour.", "connectMedianMs"],
  ["connect_slowest_seconds", "The longest time to connect in the last hour.", "connectSlowestMs"],
] as const;

function escapeLabel(value: string | number): string {
  return value.toString().split("\n").map((line) => printable(line).replace(/["\\]/g, "\\$&")).join(
    "\\n",
  );
}

function formatFamily(
  name: string,
  help: string,
  type: string,
  samples: readonly Sample[],
): string {
  const lines = samples.filter(([value]) => value !== null && value !== undefined).map(
    ([value, labels]) => {
      const pairs = Object.entries(labels ?? {}).map(([key, label]) =>
        `${key}="${escapeLabel(label)}"`
      );
      return `pjconsole_${name}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${
        Number(value)
      }\n`;
    },
  );
  return `# HELP pjconsole_${name} ${help}\n# TYPE pjconsole_${name} ${type}\n${lines.join("")}`;
}

function formatLinks(links: readonly (readonly [string, LinkCounter])[]): string[] {
  const hours = links.map(([projector, counter]) => [projector, counter.lastHour()] as const);
  return [
    ...LINK_COUNTERS.map(([name, help, samples]) => {
      const all = links.flatMap(([projector, { totals }]) =>
        samples(totals).map(([value, labels]): Sample => [value, { projector, ...labels }])
      );
      return formatFamily(`projector_${name}`, help, "counter", all);
    }),
    ...LINK_TIMES.map(([name, help, key]) => {
      const all = hours.map((
        [projector, hour],
      ): Sample => [hour[key] && hour[key] / 1000, { projector }]);
      return formatFamily(`projector_${name}`, help, "gauge", all);
    }),
  ];
}

/** The fleet in Prometheus's text format. */
export function formatMetrics(
  { projectors, info }: FleetSnapshot,
  outcomes: Record<Outcome, number>,
  counterOf: (name: string) => LinkCounter | undefined,
): string {
  const links = projectors.flatMap(({ name }) => {
    const counter = counterOf(name);
    return counter ? [[name, counter] as const] : [];
  });
  const gauges = (families: readonly Family[], states: readonly ProjectorState[]): string[] =>
    families.map(([name, help, samples]) => {
      const all = states.flatMap((state) =>
        samples(state).map((
          [value, labels],
        ): Sample => [value, { projector: state.name, ...labels }])
      );
      return formatFamily(`projector_${name}`, help, "gauge", all);
    });
  const counts = Object.entries(outcomes).map(([outcome, count]): Sample => [count, { outcome }]);
  return [
    ...gauges(
      ALWAYS,
      projectors.filter(({ link }) => link !== "disabled" && link !== "connecting"),
    ),
    ...gauges(WHILE_ONLINE, projectors.filter(({ link }) => link === "online")),
    ...formatLinks(links),
    formatFamily("operators", "Consoles that are attached.", "gauge", [[info.operators]]),
    formatFamily("warnings", "Standing warnings of the hub.", "gauge", [[info.warnings.length]]),
    formatFamily("commands_total", "Commands that have ended.", "counter", counts),
  ].join("");
}

/** Serves `render`'s text at /metrics. */
export function serveMetrics(
  address: Address,
  render: () => string,
  fail: (error: unknown) => void,
): Deno.HttpServer {
  const onError = (error: unknown): Response => {
    fail(error);
    return new Response(null, { status: 500 });
  };
  try {
    return Deno.serve(
      { hostname: address.host, port: address.port, onListen() {}, onError },
      (request) => {
        if (URL.parse(request.url)?.pathname !== "/metrics") {
          return new Response("Try /metrics\n", { status: 404 });
        }
        if (request.method !== "GET" && request.method !== "HEAD") {
          return new Response(null, { status: 405, headers: { allow: "GET, HEAD" } });
        }
        return new Response(render(), {
          headers: { "content-type": "text/plain; version=0.0.4; charset=utf-8" },
        });
      },
    );
  } catch (error) {
    throw new InputError(`Cannot serve metrics on ${formatAddress(address)}: ${causeOf(error)}`);
  }
}
