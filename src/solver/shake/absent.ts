// What `#shake` stands for outside Node. Many pages forbid WebAssembly, and none should have to load it.
import type { Budget } from "../effort.js";
import type { Polisher } from "../polish/polisher.js";
import type { Problem } from "../problem.js";

/** Null where descents have to do the work. */
export const shakesFor: (problem: Problem, budget: Budget) => Polisher | null = () => null;
