// Follows the advice of requests that fail. None may be refused, lead in a circle, or fail without having warned of it.
import { cluster, clusterAsync, InfeasibleError, InputError, verify } from "quorate";
import { describe, expect, test } from "vitest";
import { readRequest } from "../../dist/cli/input/request.js";
import { summarize } from "../../dist/cli/output/summary.js";
import { workspace } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { mixedCase } from "../support/mixes.js";
import { example, fixture, scatter } from "./files.js";

const WARNS = /only a bound|may work/;

/** A mix of constraints with some drawn tighter, and with any objective and method. */
function hardCase(seed) {
  const { name, input, options } = mixedCase(seed, { maxPoints: 12 });
  const random = seeded(seed + 2e6);
  const tighter = {
    minSize: (size) => Math.min(options.maxSize ?? Infinity, size * random.between(2, 4)),
    maxSize: () => options.minSize ?? 1,
    clusters: (count) => (typeof count === "number" ? random.between(1, 9) : count),
    balance: () => 0.01,
    quotas: (quotas) => quotas.map((quota) => ({ ...quota, min: quota.min + 4 })),
    maxRadius: (radius) => radius / 3,
  };
  for (const [option, tighten] of Object.entries(tighter)) {
    if (option in options && random() < 0.5) options[option] = tighten(options[option]);
  }
  if (random() < 0.3) options.objective = random.pick(["mean", "variance"]);
  if (random() < 0.5) options.method = random.pick(["fast", "fast", "fast", "fast", "net", "flow"]);
  if (random() < 0.1) options.centers = "free";
  return { name, input, options };
}

/** Every request that an error suggests in place of `options`. */
function suggestedBy({ facts, message }, options) {
  const settings = (text, among) => among.filter(({ option, value }) => text.includes(`${option} "${value}"`));
  const numbers = facts.filter((fact) => "suggestion" in fact);
  const isNamed = ({ name }, i) => message.includes(name ? `"${name}"` : `quotas[${i}]`);
  const withMin = (min) => options.quotas.map((quota, i) => (isNamed(quota, i) ? { ...quota, min } : quota));
  const proof = settings(/Using [^.]* can settle it/.exec(message)?.[0] ?? "", facts);
  const instead = /; use .*/.exec(message)?.[0] ?? "";
  return [
    ...numbers.map(({ of, suggestion }) => ({ [of]: of === "quotas" ? withMin(suggestion) : suggestion })),
    ...settings(instead, facts).map(({ option, value }) => ({ [option]: value })),
    proof.length > 0 && Object.fromEntries(proof.map(({ option, value }) => [option, value])),
    instead.includes("the default method") && { method: undefined },
    instead.includes("outliers instead") && { outliers: 1, maxRadius: undefined },
    message.includes("Leave out maxRadius") && { maxRadius: undefined, serve: undefined },
  ].flatMap((change) => (change ? [{ change, options: { ...options, ...change } }] : []));
}

const outcomeOf = (input, options) =>
  clusterAsync(input, { ...options, threads: 1 }).then(
    (result) => void expect(verify(input, result, options).problems).toEqual([]),
    (error) => (error instanceof InputError || error instanceof InfeasibleError ? error : Promise.reject(error)),
  );

test("the library's advice is accepted, makes headway, and works unless it says that it may not", async () => {
  const followed = new Set();
  let failures = 0;
  async function follow(input, options, error, trail) {
    for (const { change, options: next } of suggestedBy(error, options)) {
      const [name, again] = [
        [...trail, error.message, JSON.stringify(change)].join("\n"),
        await outcomeOf(input, next),
      ];
      const isValue = error.facts.some(({ of }) => of in change);
      followed.add(Object.keys(change)[0]);
      expect(again, name).not.toBeInstanceOf(InputError);
      if (!again) continue;
      if (isValue && error instanceof InfeasibleError) expect(error.message, name).toMatch(WARNS);
      if (change.method === "exact") expect(again.proved, name).toBe(true);
      expect([...trail, error.message], name).not.toContain(again.message);
      expect(trail.length, name).toBeLessThan(8);
      await follow(input, next, again, [...trail, error.message]);
    }
  }
  for (let seed = 0; seed < 400; seed++) {
    const { name, input, options } = hardCase(seed);
    const error = await outcomeOf(input, options);
    if (!error) continue;
    failures++;
    await follow(input, options, error, [`${name}: ${JSON.stringify(options)}`]);
  }
  expect(failures).toBeGreaterThan(150);
  const limits = ["minSize", "maxSize", "clusters", "maxClusters", "balance", "outliers", "maxRadius", "quotas"];
  expect(followed).toEqual(new Set([...limits, "method", "objective", "metric"]));
});

test("cluster says that a proof takes clusterAsync", () => {
  const call = () => cluster([[0], [1], [2], [3]], { minSize: 3, maxSize: 3, weights: [2, 2, 2, 3] });
  expect(call).toThrow('Using method "exact" in clusterAsync can settle it.');
});

describe("the command", () => {
  const files = () =>
    workspace({
      ...Object.fromEntries(["deliveries.csv", "trial.csv"].map((name) => [name, example(name)])),
      ...Object.fromEntries(["pupils.csv", "schools.csv"].map((name) => [name, fixture(name)])),
    });
  const lineOf = (file, flags) => `cluster ${file} ${Object.entries(flags).flat().join(" ")}`;

  test.each([1, 2, 3, 4, 5, 7, 8])("takes what it suggests, as it is printed (seed %i)", (seed) => {
    const random = seeded(seed);
    const [clusters, size] = [random.between(3, 7), random.between(20, 35)];
    const flags = [
      { "--clusters": clusters, "--balance": "0.1%" },
      { "--clusters": clusters, "--max-size": size },
      { "--min-size": size + 0.2, "--max-size": size + 0.3 },
      { "--min-size": size, "--max-radius": random.between(1, 9) / 100, "--unit": "mi", "--outliers": 0 },
    ][seed % 4];
    const folder = files();
    const run = (more) => folder.run(lineOf("deliveries.csv --weight parcels --method fast", { ...flags, ...more }));
    const { status, stderr } = run({});
    const advice = stderr.slice(stderr.search(/The nearest|To keep|It takes/));
    const suggestions = [...advice.matchAll(/(--[a-z-]+)(?: of at least)? (\d+(?:\.\d+)?%?)/g)];
    expect([status, suggestions.length > 0], stderr).toEqual([3, true]);
    for (const [, flag, value] of suggestions) {
      const again = run({ [flag]: value });
      expect(WARNS.test(stderr) ? [0, 3] : [0], `${stderr}${again.stderr}`).toContain(again.status);
      expect(again.stderr).not.toBe(stderr);
    }
  });

  const ROUNDS = "cluster deliveries.csv --clusters 5 --weight parcels";

  test("suggests a balance that whole weights can meet", () => {
    expect(files().run(`${ROUNDS} --balance 1%`).stderr).toMatch(/could work is --balance 1\.5%\./);
    expect(files().json(`${ROUNDS} --balance 1.5%`)).toMatchObject({ smallest: 56, largest: 57 });
  });

  test("names the radius as the limit to drop", () => {
    const { status, stderr } = files().run(`${ROUNDS} --balance 5% --max-radius 0.5`);
    expect([status, stderr]).toEqual([3, expect.stringMatching(/Leave out --max-radius/)]);
    expect(stderr).not.toMatch(/--outliers|0\.50/);
    expect(files().json(`${ROUNDS} --balance 5%`).radius).toBeCloseTo(2.9, 2);
  });

  const BLOCKS = "cluster trial.csv --min-size 4 --max-size 4 --columns";

  test("says that a column is text, and names the flags for it that go with the others", () => {
    expect(files().run(`${BLOCKS} age,arm`).stderr).toMatch(/Column "arm" is text .* --by .* --quota /);
    expect(files().run("cluster trial.csv -k 3 --columns age,arm").stderr).toMatch(/--columns\. --quota /);
  });

  test("suggests leaving out the rows that are left over", () => {
    expect(files().run(`${BLOCKS} age`).stderr).toMatch(/leave points out with --outliers 2\.\n/);
    expect(files().json(`${BLOCKS} age --outliers 2`)).toMatchObject({ clusters: 7, unassigned: 2 });
  });

  test("says how to let all sites open", () => {
    const line = "cluster pupils.csv --sites schools.csv --site-max-size places --objective mean";
    expect(files().run(line).stdout).toMatch(/4 points in 1 cluster.*mean distance is 50\.25.* -m 1 lets all 2 open/s);
    expect(files().json(`${line} -m 1`)).toMatchObject({ clusters: 2, meanDistance: 0.5 });
    expect(files().run(`${line} --clusters fewest`).stdout).not.toMatch(/lets all/);
  });

  test.each([
    {},
    { objective: "mean" },
    { objective: "variance" },
    { centers: "free" },
    { centers: "free", columns: ["x,y,people"] },
    { centers: "free", metric: "haversine", columns: ["x,y"] },
  ])("suggests --time-limit just where it takes it: %j", async (flags) => {
    const request = await readRequest(workspace({ "in.csv": scatter(12) }).path("in.csv"), { minSize: 3, ...flags });
    const { input, options } = request;
    const { lines } = summarize(request, {
      ...cluster(input, options),
      optimal: false,
      lowerBound: 0,
      objectiveBound: 0,
    });
    const refusal = await outcomeOf(input, { ...options, timeLimit: 0 });
    expect(lines.join().includes("--time-limit")).toBe(refusal === undefined);
  });
});
