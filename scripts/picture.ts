/** `deno task picture`: runs the demo in tmux, presses a few keys, and draws the manual's pictures. */
import type { Size } from "../src/terminal/mod.ts";
import { loadWidthTables } from "../src/terminal/text_width.ts";
import { toSvg } from "./svg.ts";
import { shellWords, Tmux } from "./tmux.ts";

async function draw(
  name: string,
  size: Size,
  args: string[],
  stage: (tmux: Tmux) => Promise<unknown>,
): Promise<void> {
  const env = { HOME: Deno.env.get("HOME") ?? "", DENO_DIR: Deno.env.get("DENO_DIR") ?? "" };
  using tmux = new Tmux(shellWords([Deno.execPath(), "task", "--quiet", "demo", ...args]), {
    ...size,
    env,
  });
  await stage(tmux);
  Deno.writeTextFileSync(`docs/${name}.svg`, toSvg(tmux.run("capture-pane", "-p", "-e"), size));
}

/** Waits until every projector has been read, and the news of that has gone. */
async function settled(tmux: Tmux): Promise<void> {
  await tmux.see(/Fault on/);
  await tmux.see((screen) => !/Fault on|unknown/.test(screen));
}

await loadWidthTables();
await draw("console", { width: 104, height: 28 }, [], async (tmux) => {
  await tmux.see(/Studio +OFFLINE/);
  tmux.press("j", "b");
  await tmux.see(/BLANK/);
  tmux.press("j", "o", "i");
  await tmux.see(/Name or code/);
  tmux.type("HDMI1");
  tmux.press("Enter");
  await tmux.see((screen) => /WARMING 2s/.test(screen) && /HDMI1 waits/.test(screen));
});
await Promise.all([
  draw(
    "groups",
    { width: 104, height: 22 },
    ["--view", "groups", "--count", "400"],
    async (tmux) => {
      await settled(tmux);
      tmux.press("l", "l", "Right");
      await tmux.see(/Hall A right/);
    },
  ),
  draw("timeline", { width: 104, height: 22 }, [], async (tmux) => {
    await settled(tmux);
    tmux.press("j", "j", "j", "j", "j", "T");
    await tmux.see(/offline together/);
  }),
  draw("tiles", { width: 104, height: 20 }, ["--view", "wall"], settled),
  draw("wall", { width: 120, height: 30 }, ["--view", "wall", "--count", "600"], settled),
]);
