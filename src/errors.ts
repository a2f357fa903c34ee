import { type Fact, inWords, type Phrase } from "./wording/phrase.js";

/** An error that a user can act on. Its message is in the library's words, and `phrase` lets others choose their own. */
export abstract class Refusal extends Error {
  /** The message as pieces of text with facts between them. */
  readonly phrase: Phrase;

  constructor(message: string | Phrase = "", options?: ErrorOptions) {
    super(inWords(message), options);
    this.phrase = typeof message === "string" ? [message] : message;
  }

  /** The options, values, points and suggestions that the message names, in its order. */
  get facts(): Fact[] {
    return this.phrase.filter((part) => typeof part !== "string");
  }
}

/** The input or an option is wrong. The message gives the offending value and what would work. */
export class InputError extends Refusal {
  override readonly name = "InputError";
}

/** The input is well formed, but no clustering that meets the constraints was found. */
export class InfeasibleError extends Refusal {
  override readonly name = "InfeasibleError";
  /** True if no such clustering exists; false if the search found none but one may exist. */
  readonly proved: boolean;

  constructor(message: string | Phrase, { proved = true }: { proved?: boolean } = {}) {
    super(message);
    this.proved = proved;
  }
}

/** What `attempt` gives, or undefined if it finds its input wrong. */
export function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
