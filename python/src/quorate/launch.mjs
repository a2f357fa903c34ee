// Runs the command for Python, which holds the other end of standard input. A byte there stands for Ctrl-C, on any
// system. Its end means that Python is gone, so that no search outlives it.
const raise = (signal, code) => process.emit(signal, signal) || process.exit(code);
process.stdin
  .on("data", () => raise("SIGINT", 130))
  .on("end", () => raise("SIGTERM", 143))
  .unref();

await import("./js/dist/cli/main.js");
