/** The part of the package `saxen` that is used here. It comes without types. */
export class Parser {
  on(
    event: "openTag",
    hear: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
  ): void;
  on(event: "text", hear: (text: string, decode: Decode) => void): void;
  on(event: "closeTag" | "cdata", hear: (text: string) => void): void;
  on(event: "error", hear: (error: Error) => void): void;
  write(xml: string): void;
  end(): void;
}

type Decode = (text: string) => string;
