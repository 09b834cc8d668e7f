import type { AuthMethod } from "../pjlink/mod.ts";

/** The `auth` setting of a projector. */
export type AuthSetting = "auto" | AuthMethod;

/** A password that has worked is doubted only after this many hang-ups in a row. */
const HANG_UPS_OF_GRACE = 6;

/** Decides how to prove the password next, and when to stop trying. */
export class AuthPlan {
  readonly #allowed: readonly AuthMethod[];
  #worked: AuthMethod | undefined;
  /** What is left to try since the first refusal. */
  #left: AuthMethod[] | undefined;
  #hangUps = 0;
  #sawRefusal = false;

  constructor(setting: AuthSetting) {
    // MD5 goes first: older units meet the SHA-256 request with anything from an echo to silence.
    this.#allowed = setting === "auto" ? ["md5", "sha256"] : [setting];
  }

  /** The method for the next connection. */
  get method(): AuthMethod {
    return this.#left?.[0] ?? this.#worked ?? this.#allowed[0]!;
  }

  accepted(method: AuthMethod): void {
    this.#worked = method;
    this.#left = undefined;
    this.#hangUps = 0;
    this.#sawRefusal = false;
  }

  /** Whether a hang-up in place of the first reply should count as a refusal. */
  blamesHangUp(): boolean {
    return !this.#worked || this.#left !== undefined || ++this.#hangUps > HANG_UPS_OF_GRACE;
  }

  /** Notes a failed try. Returns why the password is to blame, or undefined to try again. */
  failed(how: "refusal" | "hang-up" | "not-offered"): string | undefined {
    const tried = this.method;
    const others = this.#allowed.filter((method) => method !== tried);
    this.#sawRefusal ||= how === "refusal";
    if (this.#left) this.#left.shift();
    // Another controller's arrival can cause one ERRA, and anything can cause one hang-up.
    else if (this.#worked) this.#left = [tried, ...others];
    else this.#left = how === "hang-up" ? [...others, tried] : others;
    if (this.#left.length > 0) return undefined;
    const sawRefusal = this.#sawRefusal;
    this.#left = undefined;
    this.#sawRefusal = false;
    if (sawRefusal) return "password refused: the PJLink password may differ from the web password";
    return how === "not-offered" && this.#allowed.length === 1
      ? 'the projector does not offer SHA-256: set "auth" to "auto" or "md5"'
      : "hung up after the password, which is probably wrong";
  }
}
