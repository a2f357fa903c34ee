/** The input or an option is wrong. The message gives the offending value and what would work. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The input is well formed, but no clustering that meets the constraints was found. */
export class InfeasibleError extends Error {
  override readonly name = "InfeasibleError";
  /** True if no such clustering exists; false if the search found none but one may exist. */
  readonly proved: boolean;

  constructor(message: string, { proved = true }: { proved?: boolean } = {}) {
    super(message);
    this.proved = proved;
  }
}
