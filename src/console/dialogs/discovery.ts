import { SCAN_RATE, SCAN_WAIT_SECONDS, SEARCH_MS } from "../../discovery/discover.ts";
import { describeFound, type Found } from "../../discovery/identify.ts";
import { clip } from "../../terminal/mod.ts";
import { flash, show } from "../model/feedback.ts";
import { moved, stepOf } from "../model/list_steps.ts";
import type { DiscoveryDialog, Model, Update } from "../model/model.ts";
import { listLines, rule } from "../views/parts.ts";
import type { DialogBehaviour } from "./dialog.ts";

/** Starts the Class 2 search, or with `hosts` a scan of those. */
export function openDiscovery(model: Model, hosts?: string[]): Update {
  const scanMs = hosts && 1000 * (hosts.length / SCAN_RATE + SCAN_WAIT_SECONDS);
  const endsAt = model.now + (scanMs ?? SEARCH_MS);
  const dialog: DiscoveryDialog = {
    kind: "discovery",
    found: [],
    chosen: [],
    index: 0,
    endsAt,
    isScan: !!hosts,
  };
  return { ...show(model, dialog), effects: [{ kind: "search", ...hosts && { hosts } }] };
}

/** The model with a find added to the list, or brought up to date in it. */
export function withFound(model: Model, found: Found): Update {
  const { dialog } = model;
  if (dialog?.kind !== "discovery") return { model };
  // What answered over IPv6 gives way to the same projector's IPv4 address.
  const index = dialog.found.findIndex(({ host, mac }) =>
    host === found.host || (host.includes(":") && mac === found.mac)
  );
  const old = dialog.found[index]?.host;
  return show(model, {
    ...dialog,
    chosen: dialog.chosen.map((host) => host === old ? found.host : host),
    found: index < 0 ? [...dialog.found, found] : dialog.found.with(index, found),
  });
}

function add(model: Model, { found, chosen, index }: DiscoveryDialog): Update {
  const wanted = found.filter(({ host }, at) =>
    chosen.length > 0 ? chosen.includes(host) : at === index
  );
  if (wanted.length === 0) return { model: flash(model, "Nothing has been found to add") };
  return {
    model: flash({ ...model, dialog: null }, "Adding"),
    effects: [{ kind: "stop-search" }, { kind: "add-found", found: wanted }],
  };
}

function nothingFound(isScan: boolean, isOver: boolean): string {
  if (isScan) return `${isOver ? "No" : "So far, no"} host there greets in PJLink.`;
  if (isOver) return "No answer. For Class 1 projectors, try: pjconsole discover --scan SUBNET";
  return "Class 2 projectors answer within 10 s.";
}

/** Lists projectors as they answer a search, and adds the chosen ones. */
export const discoveryDialog: DialogBehaviour<DiscoveryDialog> = {
  takesText: false,
  place: "panel",
  update(model, dialog, key) {
    const { found, chosen, index } = dialog;
    const host = found[index]?.host;
    if (key === "enter") return add(model, dialog);
    if (key === "s") {
      return { ...show(model, { ...dialog, endsAt: null }), effects: [{ kind: "stop-search" }] };
    }
    if (key === "*") {
      return show(model, {
        ...dialog,
        chosen: found.filter(({ knownAs }) => !knownAs).map(({ host }) => host),
      });
    }
    if (key === " " && host) {
      const others = chosen.filter((other) => other !== host);
      return show(model, { ...dialog, chosen: chosen.includes(host) ? others : [...others, host] });
    }
    return show(model, { ...dialog, index: moved(index, stepOf(key, 10) ?? 0, found.length) });
  },
  escape: (model) => ({ ...show(model, null), effects: [{ kind: "stop-search" }] }),
  choose: (dialog, index) => ({ dialog: { ...dialog, index }, key: " " }),
  view({ size, now }, { found, chosen, index, endsAt, isScan }, height) {
    const state = endsAt === null
      ? "done"
      : `${Math.max(0, Math.ceil((endsAt - now) / 1000))} s left`;
    const items = found.map((item) =>
      clip(`${chosen.includes(item.host) ? "[x]" : "[ ]"} ${describeFound(item)}`, size.width - 4)
    );
    const none = `   ${nothingFound(isScan, endsAt === null)}`;
    return [
      rule(size.width, "Discovery", `${found.length} found, ${state}`),
      ...items.length > 0 ? listLines(items, index, height - 1) : [[none]],
    ];
  },
  hints:
    () => [["space", "choose"], ["*", "all new"], ["enter", "add"], ["s", "stop"], ["esc", "back"]],
};
