import type { SearchFlags } from "./flags.js";

/** Beyond this, the run is long enough to repay the fastest code. */
const MOST_ROWS = 300_000;

const FLAGS = [
  "--interrupt-budget=300000",
  "--max-inlined-bytecode-size-cumulative=150",
  "--semi-space-growth-factor=1",
  "--no-parallel-scavenge",
];

/**
 * The V8 of Node 20 has one optimising compiler, which in a short run costs more time than it saves. This has it start
 * later and inline less, and keeps the young heap small. Later versions have a quicker one beside it, and other flags.
 */
export function tuneForBriefRun(rowCount: number, { timeLimit, method }: SearchFlags): void {
  if (!process.versions.v8.startsWith("11.3.") || rowCount > MOST_ROWS || timeLimit || method === "exact") return;
  process.getBuiltinModule?.("node:v8").setFlagsFromString(FLAGS.join(" "));
}
