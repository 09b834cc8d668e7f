import { QUERIES, readClass, readInputs, readPower } from "../pjlink/mod.ts";
import { type Exchange, type Survey, valueIn } from "./record.ts";
import type { ProbeWire } from "./wire.ts";

// Every query, once. Nothing here changes a projector.

const POWER = "%1POWR ?";
/** A query of the right form that Class 1 does not have. It shows how errors are worded. */
export const UNDEFINED_QUERY = "%1SNUM ?";
const MOST_INPUT_NAMES = 50;
/** Once one Class 2 query has met silence, the others get no longer than this. */
const SHORT_PATIENCE_MS = 500;

function linesOf(version: 1 | 2): string[] {
  return Object.values(QUERIES)
    .filter((query) => query.class === version || query.class === "either")
    .map(({ name }) => `%${version}${name} ?`);
}

/** Asks a Class 1 question, which every projector should answer, with all the patience there is. */
async function insist(wire: ProbeWire, line: string): Promise<Exchange> {
  const first = await wire.askOnce(line);
  // ERR1 may be a slip, and one that is not is cheap to hear twice.
  const isDoubtful = first.miss || first.reply?.error === "ERR1";
  return isDoubtful ? await wire.askOnce(line, wire.timeoutMs) : first;
}

async function askClass2(wire: ProbeWire, answers: Survey["answers"]): Promise<void> {
  let hasMetSilence = false;
  const ask = async (line: string): Promise<void> => {
    const exchange = await wire.ask(
      line,
      hasMetSilence ? wire.patienceMs(SHORT_PATIENCE_MS) : wire.patienceMs(),
    );
    hasMetSilence ||= exchange.miss === "silence";
    answers.set(line, exchange);
  };
  for (const line of linesOf(2)) await ask(line);
  const listed = readInputs(valueIn(answers.get("%2INST ?")) ?? "") ?? [];
  for (const code of listed.slice(0, MOST_INPUT_NAMES)) {
    const line = `%2INNM ?${code}`;
    await ask(line);
    // The other names would meet the same.
    if (answers.get(line)!.miss) break;
  }
}

/** Asks every query, and adds the answers to the record. */
export async function survey(wire: ProbeWire): Promise<Survey> {
  const answers: Survey["answers"] = new Map();
  for (const line of linesOf(1)) answers.set(line, await insist(wire, line));
  // Faults matter most, so whether they are told steadily is worth two more questions.
  await wire.ask("%1ERST ?");
  await wire.ask("%1ERST ?");
  await wire.ask(UNDEFINED_QUERY);
  if (readClass(valueIn(answers.get("%1CLSS ?")) ?? "") !== 1) await askClass2(wire, answers);
  const before = valueIn(answers.get(POWER));
  const isSteady = before === valueIn(await wire.ask(POWER));
  const result = { power: isSteady ? readPower(before ?? "") ?? null : null, answers };
  wire.record.surveys.push(result);
  return result;
}
