// Evidence for something false must fail, however it is put together.
import { clusterAsync, verify, verifyAsync } from "quorate";
import { expect, test } from "vitest";
import { bruteForce, rounding, survey } from "../support/brute-force.js";
import { seeded, tinyCases } from "../support/inputs.js";
import { mixedCase } from "../support/mixes.js";

const CASES = Number(process.env.QUORATE_CASES ?? 150);

const everyPoint = ({ labels }) => Array.from(labels, (_, point) => point);
const solvable = (cases) =>
  cases.map((made) => ({ ...made, ...survey(made.input, made.options) })).filter(({ best }) => best?.radius > 0);

/** A wrong figure keeps verify from refuting a bound with the clustering itself: the evidence must fail. */
function holds({ input, options }, { labels, centers }, certificate) {
  return verify(input, { labels, centers, unassigned: -1, certificate }, options).boundChecked;
}

function randomRefutation(random, size) {
  const some = () => [...new Set(random.list(random.between(1, size), () => random.between(0, size - 1)))];
  const rows = random.list(random.between(1, 5), () =>
    random.pick([
      { kind: "reach", points: some().slice(0, 1) },
      { kind: "reach", points: some().slice(0, random.between(1, 2)) },
      { kind: random.pick(["supply", "demand"]), points: some(), tally: random.pick(["size", "size", "points"]) },
      random.pick([{ kind: "least" }, { kind: "site", site: 0 }]),
    ]),
  );
  const sum = () => {
    const used = [...rows.keys()].filter(() => random() < 0.7);
    return { rows: used, factors: used.map(() => random.pick([1, 1, 1, 0.3, 5])) };
  };
  const split = random.between(0, rows.length - 1);
  return { clusters: size, rows, cases: random() < 0.6 ? [sum()] : [{ ...sum(), split }, sum(), sum()] };
}

test("random refutations prove some true bounds, and none above the optimum", () => {
  const random = seeded(1);
  let proved = 0;
  for (const made of solvable(Array.from({ length: CASES }, (_, seed) => mixedCase(seed)))) {
    const { best, options, name } = made;
    const above = best.radius + 3 * rounding(best.radius, options.metric);
    for (let attempt = 0; attempt < 20; attempt++) {
      const refutation = randomRefutation(random, best.labels.length);
      const points = [...new Set([0, ...refutation.rows.flatMap((row) => (row.kind === "reach" ? row.points : []))])];
      const certificate = { version: 1, kind: "territory", points, refutation };
      expect(holds(made, best, { ...certificate, bound: above }), name).toBe(false);
      proved += Number(holds(made, best, { ...certificate, bound: best.radius }));
    }
  }
  expect(proved).toBeGreaterThan(CASES / 10);
});

test("a refutation with cases holds as it is, and fails once it is changed", async () => {
  const random = seeded(100);
  const made = { input: random.list(100, () => [random(), random()]), options: { clusters: 5, balance: 0 } };
  const result = await clusterAsync(made.input, made.options);
  const { certificate } = result;
  const { refutation } = certificate;
  const changed = (change) => ({ ...certificate, refutation: { ...refutation, ...change } });
  expect(holds(made, result, certificate)).toBe(true);
  for (const forged of [
    { ...certificate, bound: 1.001 * result.radius },
    { ...certificate, refutation: undefined },
    changed({ clusters: 4 }),
    changed({ cases: refutation.cases.slice(0, -1) }),
    changed({ cases: refutation.cases.map((each) => ({ ...each, factors: each.factors.map((factor) => -factor) })) }),
    changed({ cases: refutation.cases.map((each) => ({ ...each, factors: each.factors.map(() => Infinity) })) }),
    changed({ rows: [...refutation.rows, { kind: "supply", points: [1, 1], tally: "size" }] }),
  ]) {
    expect(holds(made, result, forged)).toBe(false);
  }
});

test.each(["maxSize fewest", "weights maxRadius fewest", "weights most", "adjacency quotas most", "siteSizes fewest"])(
  "with %s, only the best number of clusters can be shown to be a bound",
  async (text) => {
    let forged = 0;
    for (const { name, input, options, best } of solvable(
      tinyCases(CASES / 3, { constraints: text.split(" "), maxPoints: 7 }),
    )) {
      const check = (clustering) => {
        const evidence = { version: 1, kind: "subproblem", bound: Number.MAX_VALUE, points: everyPoint(best) };
        const countBound = clustering.centers.length;
        const certificate = {
          version: 1,
          kind: "none",
          bound: 0,
          points: [],
          counts: [{ clusters: countBound, evidence }],
        };
        return verifyAsync(input, { ...clustering, countBound, certificate }, options);
      };
      expect(await check(best), name).toMatchObject({ problems: [], countChecked: true });
      const clusters = best.centers.length + (options.clusters === "most" ? -1 : 1);
      const worse = bruteForce(input, { ...options, clusters, outliers: 0 });
      if (!worse) continue;
      forged++;
      expect(await check(worse), name).toMatchObject({ valid: false, countChecked: false });
      const bare = verify(input, { ...worse, countBound: clusters }, options);
      expect(bare.problems.join(), name).toMatch(/totals and the certificate show only/);
    }
    expect(forged).toBeGreaterThan(2);
  },
);

test.each(["maxRadius maxSize", "weights maxRadius clusters", "adjacency maxRadius maxClusters"])(
  "with %s, only a clustering that serves the most can be shown to",
  async (text) => {
    let forged = 0;
    for (const { name, input, options, best, lossOf } of solvable(
      tinyCases(CASES / 3, { constraints: text.split(" "), maxPoints: 7 }),
    )) {
      const evidence = { version: 1, kind: "subproblem", bound: options.maxRadius, points: everyPoint(best) };
      const certificate = { version: 1, kind: "none", bound: 0, points: [], services: [evidence] };
      expect(await verifyAsync(input, { ...best, certificate }, options), name).toMatchObject({
        problems: [],
        serviceChecked: true,
      });
      const worse = bruteForce(input, { ...options, maxRadius: 0.99 * best.radius });
      if (!worse || !(lossOf(worse.labels) > 1.001 * lossOf(best.labels))) continue;
      forged++;
      expect(await verifyAsync(input, { ...worse, certificate }, options), name).toMatchObject({
        valid: false,
        serviceChecked: false,
      });
      expect(verify(input, worse, options), name).toMatchObject({ valid: true, serviceChecked: false });
    }
    expect(forged).toBeGreaterThan(2);
  },
);
