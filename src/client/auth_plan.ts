import type { AuthMethod } from "../pjlink/mod.ts";
import { LinkFailure } from "./failure.ts";

/** The `auth` setting of a projector. */
export type AuthSetting = "auto" | AuthMethod;

/**
 * How a try went wrong, and how much that counts against its method. A digest met ERRA, a hang-up
 * or silence; the request for SHA-256 met some other reply, or none.
 */
const WEIGHTS = { "refusal": 2, "hang-up": 1, "silence": 1, "not-offered": 2, "no-challenge": 1 };
type Setback = keyof typeof WEIGHTS;

/** A method with so much against it is given up. */
const SPENT = 2;
/** A password that has worked is doubted only after this many hang-ups in a row. */
const HANG_UPS_OF_GRACE = 6;
const NO_CHALLENGE = "no answer to the request for SHA-256";

/** Decides how to prove the password next, and when to stop trying. */
export class AuthPlan {
  /** The methods that may be used, the likelier first. */
  #methods: AuthMethod[];
  #isPreferred = false;
  #hasWorked = false;
  #hangUps = 0;
  /** What has gone wrong since the last reply or verdict. */
  #setbacks: { method: AuthMethod; how: Setback; weight: number }[] = [];

  constructor(setting: AuthSetting) {
    // MD5 goes first: older units meet the SHA-256 request with anything from an echo to silence.
    this.#methods = setting === "auto" ? ["md5", "sha256"] : [setting];
  }

  /** The method for the next connection. */
  get method(): AuthMethod {
    const left = this.#methods.filter((method) => this.#weightAgainst(method) < SPENT);
    const untried = left.find((method) => this.#weightAgainst(method) === 0);
    if (untried && !this.#isPreferred) return untried;
    return left[0] ?? this.#methods[0]!;
  }

  /** The method that worked last, in this run or an earlier one. */
  get preferred(): AuthMethod | undefined {
    return this.#isPreferred ? this.#methods[0] : undefined;
  }

  prefer(method: AuthMethod): void {
    if (!this.#methods.includes(method)) return;
    this.#isPreferred = true;
    if (this.#methods[0] !== method) this.#methods.reverse();
  }

  /** Takes in a connection's first reply. `method` is undefined where no password was asked for. */
  noteAccepted(method: AuthMethod | undefined): void {
    if (method) this.prefer(method);
    this.#hasWorked = true;
    this.#hangUps = 0;
    if (this.#setbacks.length > 0) this.#setbacks = [];
  }

  /** Takes in that a digest met silence. A hung projector gives the same sign, so it is a hint. */
  noteSilence(failure: LinkFailure): LinkFailure {
    if (this.#hasWorked) return failure;
    const message = `${failure.message} after the password, which may be wrong`;
    const verdict = this.noteFailure("silence", true);
    return verdict.kind === "password" ? verdict : new LinkFailure("silent", message, true);
  }

  /** Takes in a failed try, and returns what follows from it: another try, or a verdict. */
  noteFailure(how: Setback, mayHaveArrived: boolean): LinkFailure {
    const { method } = this;
    const isProven = this.#hasWorked && method === this.preferred;
    const mayBeChance = how === "hang-up" || how === "no-challenge";
    if (isProven && mayBeChance && this.#setbacks.length === 0) {
      this.#hangUps++;
      if (this.#hangUps <= HANG_UPS_OF_GRACE) {
        return how === "hang-up"
          ? new LinkFailure("closed", "hung up after the password, which may have changed", true)
          : new LinkFailure("refused", NO_CHALLENGE);
      }
    }
    // Another controller's arrival can cause one ERRA.
    this.#setbacks.push({ method, how, weight: isProven ? 1 : WEIGHTS[how] });
    if (this.#methods.some((method) => this.#weightAgainst(method) < SPENT)) {
      return new LinkFailure("again", "not accepted; reconnecting", mayHaveArrived);
    }
    const [kind, message] = this.#verdict();
    this.#setbacks = [];
    return new LinkFailure(kind, message, mayHaveArrived);
  }

  #weightAgainst(method: AuthMethod): number {
    return this.#setbacks.reduce((sum, one) => sum + (one.method === method ? one.weight : 0), 0);
  }

  /** The cause, once every method is spent. Where one is known to be right, it alone counts. */
  #verdict(): [LinkFailure["kind"], string] {
    // A projector that offers SHA-256 may refuse any MD5 digest, right or wrong.
    const offersSha256 = this.#setbacks.some(({ method, how }) =>
      method === "sha256" && how !== "not-offered" && how !== "no-challenge"
    );
    const right = offersSha256 ? "sha256" : this.preferred;
    const own = this.#setbacks.filter(({ method }) => method === right);
    const isConclusive = own.length > 0 && own.every(({ how }) => how !== "not-offered");
    const saw = (how: Setback): boolean =>
      (isConclusive ? own : this.#setbacks).some((setback) => setback.how === how);
    if (saw("refusal")) {
      return ["password", "password refused: the PJLink password may differ from the web password"];
    }
    if (saw("hang-up")) return ["password", "hung up after the password, which is probably wrong"];
    if (saw("silence")) return ["silent", "no reply after the password, which may be wrong"];
    if (saw("not-offered")) {
      return ["password", 'the projector does not offer SHA-256: set "auth" to "auto" or "md5"'];
    }
    return ["timeout", this.#hasWorked ? NO_CHALLENGE : `${NO_CHALLENGE}, which older units lack`];
  }
}
