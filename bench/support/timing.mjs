import { execFileSync } from "node:child_process";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const rounded = (value, digits = 2) => Number(value.toFixed(digits));

/** The median seconds of several runs, and what the last one returned. */
export async function timed(run, repeats = 3) {
  const times = [];
  let value;
  for (let i = 0; i < repeats; i++) {
    const start = performance.now();
    value = await run();
    times.push((performance.now() - start) / 1000);
  }
  return { seconds: median(times), value };
}

/** Calls an export of a module in a process of its own, and adds that process's peak memory to what it returns. */
export function inOwnProcess(moduleUrl, name, ...values) {
  const script = `import(${JSON.stringify(moduleUrl)})
    .then((module) => module[${JSON.stringify(name)}](...${JSON.stringify(values)}))
    .then((value) => console.log(JSON.stringify({ ...value, bytes: 1024 * process.resourceUsage().maxRSS })))`;
  return JSON.parse(execFileSync(process.execPath, ["-e", script], { encoding: "utf8" }));
}
