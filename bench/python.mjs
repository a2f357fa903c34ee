// A million rows from a DataFrame and back, beside the command from a CSV of the same rows to a CSV.
// PYTHON names an interpreter in which the package is installed.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { median, rounded } from "./support/timing.mjs";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

const SCRIPT = `
import json, os, subprocess, sys, tempfile, time
import numpy as np, pandas as pd, quorate

def timed(run):
    start, spent = time.perf_counter(), sum(os.times()[:4])
    value = run()
    return value, [time.perf_counter() - start, sum(os.times()[:4]) - spent]

count, random = 10**6, np.random.default_rng(1)
points = pd.DataFrame(1e4 * random.random((count, 2)), columns=["x", "y"])
orders = points.assign(order=[f"{i:08}" for i in range(count)], depot=random.choice(["north", "south"], count))
cases = {"x, y": (points, None), "and 2 of text, columns named": (orders, "x,y"), "and 2 of text": (orders, None)}
runs = {name: [] for name in cases}
with tempfile.TemporaryDirectory() as folder:
    for name, (frame, columns) in cases.items():
        frame.to_csv(f"{folder}/in.csv", index=False)
        flags = ["--min-size=10", "--output=out.csv", "--json", *([f"--columns={columns}"] if columns else [])]
        for _ in range(3):
            printed, command = timed(lambda: subprocess.check_output([*sys.argv[1:], "cluster", "in.csv", *flags], cwd=folder))
            result, python = timed(lambda: quorate.cluster(frame, min_size=10, columns=columns))
            assert result.summary["radius"] == json.loads(printed)["radius"]
            runs[name].append(command + python)
print(json.dumps(runs))
`;

export default function () {
  const python = process.env.PYTHON ?? "python3";
  if (spawnSync(python, ["-c", "import quorate"]).status !== 0) {
    console.log(`Skipped: ${python} has no quorate. See docs/python.md, or set PYTHON.`);
    return;
  }
  const runs = JSON.parse(execFileSync(python, ["-c", SCRIPT, process.execPath, MAIN], { encoding: "utf8" }));
  const table = Object.entries(runs).map(([columns, times]) => {
    const [command, commandCpu, frame, frameCpu] = [0, 1, 2, 3].map((i) => median(times.map((run) => run[i])));
    return {
      columns,
      ...{ "command, s": rounded(command), "Python, s": rounded(frame), ratio: rounded(frame / command) },
      ...{ "command, CPU s": rounded(commandCpu), "Python, CPU s": rounded(frameCpu) },
      "CPU ratio": rounded(frameCpu / commandCpu),
    };
  });
  console.table(table);
}
