import { existsSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { GLOBE, PLANE, scatter } from "./files.js";

describe("the table and the summary", () => {
  test("every row comes back, and a row without a position has no cluster", () => {
    const folder = workspace({ "in.csv": PLANE });
    const { status, stdout, stderr } = folder.run("cluster in.csv --min-size 2 -o out.csv --centers-out centers.csv");
    expect(status).toBe(0);
    expect(stderr).toMatch(/Skipped 1 row.*line 3/);
    expect(stdout).toMatch(
      /5 points in 2 clusters of 2 to 3.*is 3 from.*Proved optimal.*line (6 \(d|7 \(e).*"x", "y".*euclid/s,
    );
    const rows = folder.rows("out.csv");
    expect(rows.map(({ id }) => id)).toEqual(["007", "lost", "b", "c", "d", "e"]);
    expect(rows[1]).toEqual({ id: "lost", x: "", y: "5", cluster: "", is_center: "", distance: "" });
    expect(
      folder
        .rows("centers.csv")
        .map(({ size }) => size)
        .sort(),
    ).toEqual(["2", "3"]);
  });

  test("--json has the agreed fields, and its certificate numbers rows", () => {
    const summary = workspace({ "in.csv": PLANE }).json("cluster in.csv -m 2");
    expect(summary).toMatchObject({ points: 5, skipped: 1, unassigned: 0, clusters: 2, smallest: 2, largest: 3 });
    expect(summary).toMatchObject({
      radius: 3,
      lowerBound: 3,
      optimal: true,
      meanDistance: 1,
      metric: "euclidean",
      unit: null,
    });
    expect([4, 5]).toContain(summary.certificate.points[0]);
  });

  test("- reads standard input, and -o - leaves standard output to the table", () => {
    const { stdout, stderr } = workspace().run("cluster - -m 2 -o - --format tsv", PLANE);
    expect(stdout.trim().split("\n")).toHaveLength(7);
    expect(stdout).toMatch(/^id\tx\ty\tcluster\tis_center\tdistance/);
    expect(stderr).toMatch(/Proved optimal/);
  });

  test("--unit applies to --max-radius and to every distance that is written", () => {
    const folder = workspace({ "in.csv": GLOBE });
    const summary = folder.json("cluster in.csv -m 2 --unit mi --max-radius 10 -o out.csv --centers-out centers.csv");
    expect(summary).toMatchObject({ metric: "haversine", unit: "mi", unassigned: 2 });
    expect(summary.radius).toBeCloseTo(8.8825, 3);
    expect(Math.max(...folder.rows("out.csv").map(({ distance }) => Number(distance)))).toBe(summary.radius);
    expect(Number(folder.rows("centers.csv")[0].radius)).toBe(summary.radius);
  });

  test("outlines are GeoJSON", () => {
    const folder = workspace({ "in.csv": scatter(40) });
    const { clusters } = folder.json("cluster in.csv -m 5 --outlines-out hulls.geojson");
    expect(JSON.parse(folder.read("hulls.geojson")).features).toHaveLength(clusters);
  });

  test("control characters in a file never reach the terminal", () => {
    const hostile = "\u001b]0;title\u0007\u009b2J\u202e";
    const folder = workspace({ "in.csv": `name,x,y${hostile}\n${hostile},0,0\n${hostile},0,1\n` });
    for (const flags of ["--columns 2,3", "--columns 2,3 --json", "--weight w", `--${hostile}`]) {
      const { stdout, stderr } = folder.run(`cluster in.csv -m 2 ${flags}`);
      expect(stdout + stderr).toMatch(/title/);
      expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });
});

describe("refusals", () => {
  test.each([
    ["cluster in.csv", 2, /--min-size/],
    ["cluster in.csv -m 1,000", 2, /without commas/],
    ["cluster in.csv -m 0", 2, /above 0/],
    ["cluster missing.csv -m 2", 2, /no such file/],
    ["clutser in.csv", 2, /Did you mean cluster/],
    ["cluster in.csv -m 2 --strict", 2, /line 3/],
    ["cluster in.csv -m 2 --by kind", 2, /no column "kind" \(--by\)/],
    ["cluster in.csv -m 2 --quota arm", 2, /COLUMN=VALUE:N/],
    ["cluster in.csv -m 2 --unit km", 2, /--unit is for longitude/],
    ["cluster in.csv -m 2 --open-sites open", 2, /needs --sites/],
    ["cluster in.csv -m 3 --max-size 2", 2, /--max-size.*--min-size|--min-size.*--max-size/],
    ["cluster in.csv -m 2 --format csv", 2, /-o FILE/],
    ["cluster in.csv -m 2 -o --json", 2, /needs the name of a file/],
    ["cluster in.csv -m 6", 3, /impossible.*5/],
    ["cluster in.csv -m 2 --quota id=z:1", 3, /holds only "007"/],
  ])("%s exits with %d", (line, status, message) => {
    const ran = workspace({ "in.csv": PLANE }).run(line);
    expect(ran.stderr).toMatch(message);
    expect(ran.stderr).not.toMatch(/^\s+at |minSize|maxSize/m);
    expect(ran).toMatchObject({ status, stdout: "" });
  });

  test.each([
    ["-o out.csv --centers-out ./out.csv", /both write/],
    ["-o - --json", /both write to standard output/],
    ["-o link.csv", /would replace the input/],
    ["--certificate-out in.csv", /would replace the input/],
    ["-o out.csv --centers-out nowhere/centers.csv", /folder does not exist/],
    ["-o out.csv --centers-out centers.pdf", /what format/],
    ["-o .", /is a folder/],
  ])("%s is refused before the file is read", (flags, message) => {
    const folder = workspace({ "in.csv": PLANE, "out.csv": "earlier" });
    symlinkSync("in.csv", folder.path("link.csv"));
    const { status, stderr } = folder.run(`cluster in.csv -m 2 ${flags}`);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/Skipped/);
    expect([status, folder.read("in.csv"), folder.read("out.csv")]).toEqual([2, PLANE, "earlier"]);
  });
});

test("help succeeds and has examples", () => {
  for (const command of ["cluster", "verify", "assign"]) {
    expect(workspace().run(`${command} --help`)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Examples:/),
    });
  }
});

test("a closed pipe is no error, and the other files are still written", async () => {
  const folder = workspace({ "in.csv": scatter(5000) });
  const { child, done } = folder.start("cluster in.csv -m 5 --method fast -o - --centers-out centers.csv");
  child.stdout.destroy();
  const { status, stderr } = await done;
  expect(stderr).not.toMatch(/error|EPIPE/);
  expect([status, existsSync(folder.path("centers.csv"))]).toEqual([0, true]);
});
