import type { FleetSnapshot, Outcome, ProjectorState } from "../fleet/mod.ts";
import { type Address, formatAddress } from "../platform/address.ts";
import { causeOf, InputError } from "../platform/errors.ts";
import type { LinkCounter, LinkTotals } from "../projector/link_counter.ts";
import { type Metric, POLLED_VALUES, type Sample } from "../projector/polled_values.ts";
import { printable } from "../text/printable.ts";

function scaled(value: number | null, factor: number): Sample[] {
  return value === null ? [] : [[value * factor]];
}

const ALWAYS: Metric[] = [
  { name: "up", help: "Whether the projector answers.", samples: (p) => [[p.link === "online"]] },
  {
    name: "password_refused",
    help: "Whether the projector refuses the password.",
    samples: (p) => [[p.link === "auth-failed"]],
  },
  {
    name: "last_seen_timestamp_seconds",
    help: "When it last replied.",
    samples: (p) => scaled(p.seenAt, 0.001),
  },
  {
    name: "queued_commands",
    help: "Commands that have not ended.",
    samples: (p) => [[p.queue.length]],
  },
  {
    name: "lamp_life_seconds",
    help: "The lamp's life, from the inventory.",
    samples: (p) => scaled(p.lampLifeHours, 3600),
  },
  {
    name: "info",
    help: "What the projector is.",
    samples: (p) => [[1, {
      address: formatAddress(p),
      manufacturer: p.manufacturer ?? "",
      model: p.model ?? "",
    }]],
  },
];

const WHILE_ONLINE: Metric[] = Object.values(POLLED_VALUES).flatMap(({ metric }) => metric ?? []);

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
  const gauges = (metrics: readonly Metric[], states: readonly ProjectorState[]): string[] =>
    metrics.map(({ name, help, samples }) => {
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
