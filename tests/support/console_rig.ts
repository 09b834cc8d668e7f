import { initialModel, update } from "../../src/console/update.ts";
import { view } from "../../src/console/views/view.ts";
import { readOnly } from "../../src/fleet/mod.ts";
import { Screen } from "../../src/terminal/mod.ts";
import { rig } from "./rig.ts";

/** The console's model and views on a rig's fleet. Effects on the fleet are carried out. */
export async function consoleRig(
  members,
  {
    size = { width: 80, height: 24 },
    kiosk = false,
    locked = false,
    view: shown,
    ascii,
    hotkeys,
    ...options
  } = {},
) {
  const base = await rig(members, { info: { title: "museum.json" }, ...options });
  if (hotkeys) base.fleet.setInfo({ hotkeys });
  const fleet = locked ? readOnly(base.fleet) : base.fleet;
  const { clock } = base;
  const self = {
    ...base,
    effects: [],
    model: initialModel(
      fleet.snapshot(),
      size,
      clock.now(),
      { kiosk, canEdit: true, ascii },
      shown,
    ),
  };
  self.send = (message) => {
    const { model, effects = [] } = update(self.model, message, clock.now());
    self.model = model;
    self.effects.push(...effects);
    for (const effect of effects) {
      if (effect.kind === "submit") fleet.submit(effect.submission);
      if (effect.kind === "cancel") fleet.cancel(effect.ids);
    }
  };
  fleet.subscribe((change) => self.send({ kind: "fleet", change }));
  /** Keys that come in one read. */
  self.burst = (...keys) =>
    self.send({ kind: "input", inputs: keys.map((key) => ({ kind: "key", key })) });
  self.press = (...keys) => keys.forEach((key) => self.burst(key));
  self.wait = async (ms) => {
    await clock.advance(ms);
    self.send({ kind: "tick" });
  };
  self.rows = () => new Screen(self.model.size, view(self.model), ascii).rows();
  self.text = () => self.rows().join("\n");
  /** Clicks, or turns the wheel, on the last place that shows `text`. */
  self.click = (text, key = "click") => {
    const y = self.rows().findLastIndex((row) => row.includes(text));
    const at = { x: self.rows()[y].indexOf(text), y };
    self.send({ kind: "input", inputs: [{ kind: "key", key, at }] });
  };
  self.orders = () => self.effects.flatMap(({ submission }) => submission?.orders ?? []);
  return self;
}
