/** Milliseconds on a steady clock. In Node, the first use of `performance` loads modules that a short run would notice. */
export function now(): number {
  return typeof globalThis.process?.uptime === "function" ? 1000 * process.uptime() : performance.now();
}
