import { MOST, tooLarge } from "../row.ts";
import type { Archive, XmlReader } from "./archive.ts";
import { isOn } from "./styles.ts";

/** A cell's text. Some of its runs may be struck out, as where a new address follows the old. */
export interface RichText {
  shown: string;
  struck: string;
}

const LONGEST_TEXT = 32_767;

/** Gathers the text of one `<si>` or `<is>` element from the events within it. */
export class TextGatherer implements XmlReader {
  #text: RichText = { shown: "", struck: "" };
  #isInText = false;
  #isStruck = false;
  /** Japanese text may carry its reading, which is not shown. */
  #isReading = false;

  open(name: string, attributes: () => Record<string, string>): void {
    if (name === "t") this.#isInText = true;
    else if (name === "strike") this.#isStruck = isOn(attributes().val);
    else if (name === "rPh") this.#isReading = true;
  }

  text(text: string): void {
    if (!this.#isInText || this.#isReading) return;
    const part = this.#isStruck ? "struck" : "shown";
    if (this.#text[part].length < LONGEST_TEXT) this.#text[part] += text;
  }

  close(name: string): void {
    if (name === "t") this.#isInText = false;
    else if (name === "r") this.#isStruck = false;
    else if (name === "rPh") this.#isReading = false;
  }

  /** The text so far. The next begins empty. */
  take(): RichText {
    const { shown, struck } = this.#text;
    this.#text = { shown: "", struck: "" };
    // A control character is stored as _x000D_.
    const unescaped = shown.includes("_x")
      ? shown.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)))
      : shown;
    return { shown: unescaped, struck };
  }
}

/** The text of each `element` of a part. */
export function readTexts(
  archive: Archive,
  part: string,
  element: string,
  path: string,
): RichText[] {
  const texts: RichText[] = [];
  const gatherer = new TextGatherer();
  archive.read(part, {
    open: (name, attributes) => gatherer.open(name, attributes),
    text: (text) => gatherer.text(text),
    close(name) {
      gatherer.close(name);
      if (name === element && texts.push(gatherer.take()) > MOST.values) {
        throw tooLarge(path, MOST.values, "cells");
      }
    },
  });
  return texts;
}
