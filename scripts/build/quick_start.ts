/** What shortens the built program's start. A change to a script fails if it does not fit. */
import { join } from "node:path";
import { InputError } from "../../src/platform/errors.ts";

/** An import of a slow built-in, and the code that loads it on first use instead. */
interface Deferral {
  name: string;
  pattern: RegExp;
  lazy: string;
}

const builtin = (name: string): string => `globalThis.process.getBuiltinModule("node:${name}")`;

function defaultImport(name: string): Deferral {
  return {
    name,
    pattern: new RegExp(`import ([\\w$]+) from ?"node:${name}";`),
    lazy: `var $1=new Proxy({},{get:(_,key)=>${builtin(name)}[key]});`,
  };
}

const REQUIRE: Deferral = {
  name: "module",
  pattern: /import ?\{ ?createRequire as ([\w$]+) ?\} ?from ?"node:module";/,
  lazy: `var $1=(url)=>(id)=>${builtin("module")}.createRequire(url)(id);`,
};

/** By a phrase that marks a script: commander's, and that of the bundler's own helpers. */
const DEFERRALS: Record<string, Deferral[]> = {
  "commander.unknownOption": ["fs", "child_process", "process"].map(defaultImport),
  "__deno_internal_createRequire": [REQUIRE],
};

function cannot(cause: string): InputError {
  return new InputError(`Cannot bundle: ${cause}. See scripts/build/quick_start.ts.`);
}

function scriptsIn(folder: string): { path: string; text: string }[] {
  return [...Deno.readDirSync(folder)].map(({ name }) => join(folder, name))
    .map((path) => ({ path, text: Deno.readTextFileSync(path) }));
}

/** Has the slow built-ins that are imported at every start, and seldom used, load on first use. */
export function deferBuiltins(folder: string): void {
  for (const [phrase, deferrals] of Object.entries(DEFERRALS)) {
    const script = scriptsIn(folder).find(({ text }) => text.includes(phrase));
    if (!script) throw cannot(`no script says "${phrase}" any more`);
    const patched = deferrals.reduce((text, { name, pattern, lazy }) => {
      if (pattern.test(text)) return text.replace(pattern, lazy);
      throw cannot(`node:${name} is no longer imported as it was`);
    }, script.text);
    Deno.writeTextFileSync(script.path, patched);
  }
}

/**
 * Hides what each `import()` names, since `deno run` reads all that it can foresee before it starts.
 * It is not for `deno compile`, which packs only what it can foresee.
 */
export function hideDynamicImports(folder: string): void {
  let count = 0;
  for (const { path, text } of scriptsIn(folder)) {
    const hide = (_: string, name: string): string => {
      count++;
      return `import(String(${name}))`;
    };
    Deno.writeTextFileSync(path, text.replace(/\bimport\(("\.\/[^"]+")\)/g, hide));
  }
  if (count === 0) throw cannot("no script has an import() of another");
}

/** These flags, and one that compiles each script whole, so that the runtime's cache holds it all. */
export function withWholeCache(flags: readonly string[]): string[] {
  return flags.map((flag) => flag.startsWith("--v8-flags=") ? `${flag},--no-lazy` : flag);
}
