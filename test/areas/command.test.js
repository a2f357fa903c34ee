import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { areaOf, box, collection, countPieces, grid, polygon } from "./shapes.js";

const properties = (i) => ({ name: `Area ${i}`, people: 10, income: i % 3, age: (7 * i) % 5 });
/** A U with a narrow gap, in which each row touches only the next. */
const U = [box(0, 2), box(0, 1), box(0, 0), box(1, 0, 0.1), box(1.1, 0), box(1.1, 1), box(1.1, 2), box(1.1, 3)];
const labelsIn = (files, name) => files.rows(name).map(({ cluster }) => cluster);

function expectRefused(files, line, code, message) {
  const { status, stderr } = files.run(line);
  expect([status, stderr]).toEqual([code, expect.stringMatching(message)]);
}

function expectConnected(labels, neighboursOf) {
  for (const label of new Set(labels)) {
    const members = [...labels.keys()].filter((row) => labels[row] === label);
    expect(countPieces(members, neighboursOf)).toBe(1);
  }
}

test("regions are connected, keep their polygons, merge into outlines and verify", () => {
  const files = workspace({ "u.geojson": collection(U, properties) });
  const asked = "-m 20 --weight people --contiguous";
  const { clusters } = files.json(
    `cluster u.geojson ${asked} -o out.geojson --outlines-out regions.geojson --certificate-out p.json`,
  );
  const [areas, regions] = ["out", "regions"].map((name) => JSON.parse(files.read(`${name}.geojson`)).features);
  expect(areas.map(({ geometry }) => geometry)).toEqual(U);
  expectConnected(
    areas.map(({ properties }) => properties.cluster),
    (row) => [row - 1, row + 1],
  );
  expect(regions).toHaveLength(clusters);
  for (const { properties, geometry } of regions) {
    const members = areas.filter((area) => area.properties.cluster === properties.cluster);
    expect([geometry.type, properties.size]).toEqual(["Polygon", 10 * members.length]);
    expect(areaOf(geometry)).toBeCloseTo(members.reduce((sum, area) => sum + areaOf(area.geometry), 0));
  }
  expect(files.json(`verify out.geojson ${asked} --certificate p.json`)).toMatchObject({
    valid: true,
    boundChecked: true,
  });
});

test("verify finds a region in pieces, in a table that holds its polygons as text", () => {
  const files = workspace({ "u.geojson": collection(U, properties) });
  files.write("tips.csv", "from,to\nArea 0,Area 7\nArea 1,Area 2\nArea 3,Area 4\nArea 5,Area 6\n");
  files.json("cluster u.geojson -m 2 --neighbours tips.csv --id name -o out.csv");
  expect(files.run("verify out.csv -m 2 --contiguous")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/connected|pieces/),
  });
});

test("regions may be alike in attributes, and are written where they lie", () => {
  const files = workspace({ "in.geojson": collection(grid(4, 4), properties) });
  const asked = "-m 3 --contiguous --columns income,age --objective variance --standardize";
  files.json(`cluster in.geojson ${asked} -o out.csv --centers-out c.csv --outlines-out regions.geojson`);
  expect(files.json(`verify out.csv ${asked} --centers-file c.csv`).valid).toBe(true);
  const { features } = JSON.parse(files.read("regions.geojson"));
  expect(features.map(({ geometry }) => areaOf(geometry))).toEqual(features.map(({ properties }) => properties.size));
});

describe("an island that is too small", () => {
  // The island's centroid is nearer to that of row 1, and its shore to that of row 2.
  const MAP = [box(0, 0), box(1, 0), box(2, 0, 20), box(22, 0), box(2.5, 1.5, 0.2, 0.2), null, polygon()];
  const setUp = () => workspace({ "in.geojson": collection(MAP, properties) });

  test("is named, with the choices", () => {
    const choices = /1 island is too small for a cluster: "Area 4" \(feature 5\).*--islands join.*--islands leave/;
    expectRefused(setUp(), "cluster in.geojson -m 2 --contiguous", 3, choices);
  });

  test("joins the area with the nearest border", () => {
    const files = setUp();
    const asked = "-m 2 --contiguous --islands join";
    expectRefused(files, `cluster in.geojson ${asked} -o out.csv`, 0, /Joined 1 island: "Area 4".* to "Area 2"/);
    const labels = labelsIn(files, "out.csv");
    expect([labels[4], ...labels.slice(5)]).toEqual([labels[2], "", ""]);
    expect(files.json(`verify out.csv ${asked}`)).toMatchObject({ valid: true, points: 5, skipped: 2 });
  });

  test.each(["", "--objective mean --by people", "--columns income,age"])(
    "is left out, and keeps its row (%s)",
    (more) => {
      const files = setUp();
      const asked = `-m 2 --contiguous --islands leave ${more}`;
      const counts = { points: 5, unassigned: 1, skipped: 2 };
      expect(files.json(`cluster in.geojson ${asked} -o out.csv --certificate-out p.json`)).toMatchObject(counts);
      expect(labelsIn(files, "out.csv").map((label) => label !== "")).toEqual(MAP.map((_, row) => row < 4));
      expect(files.json(`verify out.csv ${asked} --certificate p.json`)).toMatchObject({ valid: true, ...counts });
    },
  );

  test("fails only the runs of a sweep that it is too small for", () => {
    const files = setUp();
    const errors = (more) =>
      files.json(`sweep in.geojson -m 1,2 --contiguous ${more}`).results.map(({ error }) => error);
    expect(errors("")).toEqual([undefined, expect.stringMatching(/"Area 4".*--islands join/)]);
    expect(errors("--islands join")).toEqual([undefined, undefined]);
  });

  test("joins others until they are enough, and no further, across the date line too", () => {
    const shapes = [box(179, 0, 0.5), box(-179.5, 0), box(170, 0), box(171, 0), box(160, 0), box(158, 0)];
    const files = workspace({ "in.geojson": collection(shapes, properties) });
    const { stderr } = files.run("cluster in.geojson -m 2 --contiguous --islands join -o out.csv");
    const labels = labelsIn(files, "out.csv");
    expect([stderr, labels.map((label) => labels.indexOf(label))]).toEqual([
      expect.stringMatching(/Joined 2/),
      [0, 0, 2, 2, 4, 4],
    ]);
  });
});

describe("--neighbours", () => {
  // Near points are not neighbours.
  const POINTS = "code,x,y\na,0,0\nb,1,0\nc,10,0\nd,11,0\n";
  test.each([
    ["n.gal", "4\n1 1\n3\n2 1\n4\n3 1\n1\n4 1\n2\n", ""],
    ["n.gal", "0 4\r\n0 1\r\n2\r\n1 1\r\n3\r\n2 0\r\n\r\n3 0\r\n\r\n", ""],
    ["n.gal", "0 4 my layer CODE\nd 1\nb\nc 1\na\nb 0\na 0\n", ""],
    ["n.csv", "from,to\na,c\nd,b\nz,a\n", "--id code"],
    ["n.csv", "a,c\nb,d\n", "--id code"],
    ["n.csv", ",focal,neighbor,weight\n0,a,c,1\n1,b,d,1\n", "--id code"],
    ["n.csv", "via,from,to\nb,a,c\na,b,d\n", "--id code --neighbour-columns from,to"],
  ])("reads %s (%#)", (name, content, flags) => {
    const files = workspace({ "in.csv": POINTS, [name]: content });
    expect(files.json(`cluster in.csv -m 2 --neighbours ${name} ${flags}`)).toMatchObject({ clusters: 2, radius: 10 });
  });

  test("adds to the polygons' own", () => {
    const files = workspace({
      "in.geojson": collection([box(0, 0), box(1, 0), box(5, 0)], properties),
      "ferry.csv": "from,to\nArea 0,Area 2\n",
    });
    expect(files.json("cluster in.geojson -m 3 --contiguous --neighbours ferry.csv --id name").clusters).toBe(1);
  });

  test.each([
    ["--neighbours n.gal", "4\n1 1\n3\n2 3\n4\n", /damaged at "2"/],
    ["--neighbours n.gal", "4\n1 1\n3\n", /lists 1 area, but its first line says 4/],
    ["--neighbours n.gal", "from,to\n", /not a GAL file/],
    ["--neighbours n.gal", "0 1 layer GEOID\n17 0\n", /--id, which its header calls "GEOID"/],
    ["--neighbours n.gal --id code", "1\n17 0\n", /No id in n.gal/],
    ["--neighbours in.csv", "", /needs --id/],
    ["--neighbours n.gal -o n.gal --format csv", "", /would replace the input/],
    ["--contiguous queen", "", /is for polygons/],
    ["--contiguous --tolerance 5", "", /is for polygons/],
    ["--contiguous --centers free", "", /--contiguous/],
    ["--islands join", "", /needs --contiguous or --neighbours/],
  ])("refuses %s (%#)", (flags, gal, message) => {
    expectRefused(workspace({ "in.csv": POINTS, "n.gal": gal }), `cluster in.csv -m 2 ${flags}`, 2, message);
  });
});

test("points are triangulated where they lie, and each group on its own", () => {
  const rows = Array.from({ length: 12 }, (_, i) => `${i},0,${i % 2},${(i >> 1) % 3},${i % 5}\n`);
  const files = workspace({ "in.csv": `lon,lat,side,income,age\n${rows.join("")}` });
  files.json("cluster in.csv -m 2 --contiguous --by side --columns income,age --objective variance -o out.csv");
  expectConnected(labelsIn(files, "out.csv"), (row) => [row - 2, row + 2]);
});
