import type { Question, Readings } from "./polling/readings.ts";
import { areDifferent, DESCRIPTION, isComplete, type Unit } from "./unit.ts";

/** What is kept of the units at one address, from run to run. */
export interface UnitRecord {
  /** The unit that answers here, and the one that did before it. */
  present: Unit;
  former?: Unit | undefined;
  /** The entry under which the present one answered before, until someone says that this is right. */
  formerEntry?: string | undefined;
}

/** The questions that tell units apart. */
export const UNIT_QUESTIONS: readonly Question[] = ["class", "serial", ...DESCRIPTION];

/** Knows which unit answers at one address, and notices when it is another. */
export class UnitWatch {
  record: UnitRecord = { present: {} };
  /** The record as it was before the present unit came, if that was in this run. */
  previous: UnitRecord | undefined;
  readonly #readings: Readings;
  /** While it is in doubt who answers: the stamp after which answers count. */
  #doubtStamp: number | undefined;
  /** Whether the present unit has taken another's place, and the fleet is yet to hear who it is. */
  #isUnannounced = false;

  constructor(readings: Readings) {
    this.#readings = readings;
  }

  /** The present unit, if enough is known of it. */
  get unit(): Unit | undefined {
    return isComplete(this.record.present) ? this.record.present : undefined;
  }

  /** The one question that best shows whether it is still the same; undefined if none is known. */
  get checkQuestion(): Question | undefined {
    return this.unit && (this.unit.serial ? "serial" : "deviceName");
  }

  /** The questions that have to be answered before it is known again who answers. */
  get openQuestions(): Question[] {
    const stamp = this.#doubtStamp;
    if (stamp === undefined) return [];
    const readings = this.#readings;
    const hasSerial = readings.answerTo("serial", stamp) === "value" && readings.values.serial;
    const open = hasSerial
      ? []
      : UNIT_QUESTIONS.filter((question) =>
        !readings.answerTo(question, stamp) && readings.requestFor(question)
      );
    if (open.length === 0) this.#doubtStamp = undefined;
    return open;
  }

  /** Has the unit identified anew, if one is known. */
  doubt(): void {
    if (this.unit) this.#doubtStamp ??= this.#readings.stamp;
  }

  /** Takes in the answer to a question. True if it shows that another unit answers now. */
  noteAnswer(question: Question): boolean {
    const readings = this.#readings;
    const key = (["serial", ...DESCRIPTION] as const).find((one) => one === question);
    if (!key || readings.answerTo(key) !== "value") return false;
    const { present } = this.record;
    const value = readings.values[key];
    if (value === present[key]) return false;
    const isAnother = areDifferent(present, { [key]: value });
    // A unit with a serial stays itself under another name, so its serial has to decide.
    if (isAnother && key !== "serial" && present.serial && (readings.class ?? 1) >= 2) {
      if (
        readings.lastAnswer("serial", readings.stamp - UNIT_QUESTIONS.length)?.answer !== "value"
      ) {
        this.doubt();
        return false;
      }
    } else if (isAnother) {
      this.previous = this.record;
      this.record = { present: { [key]: value }, former: present };
      this.#isUnannounced = true;
      // This answer is the new unit's already.
      this.#doubtStamp = readings.stamp - 1;
      return true;
    }
    this.record = { ...this.record, present: { ...present, [key]: value } };
    return false;
  }

  /** The unit that has taken another's place, once: as soon as enough is known of it. */
  takeNewcomer(): Unit | undefined {
    if (!this.#isUnannounced || !this.unit) return undefined;
    this.#isUnannounced = false;
    return this.unit;
  }
}
