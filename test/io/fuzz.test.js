// Whatever is done to a sound file, it gives a table or an InputError. FUZZ_RUNS makes the search longer.
import fc from "fast-check";
import { tablePoints } from "quorate/io";
import { expect, test } from "vitest";
import { bytesInMemory } from "../../dist/io/files/bytes.js";
import { parseArchive } from "../../dist/io/formats/archive.js";
import { FORMATS } from "../../dist/io/formats/index.js";
import { parseTable } from "../../dist/io/formats/parse.js";
import { planOutput } from "../../dist/io/output/plan.js";
import { workbookParts, zipped } from "./helpers.js";

const KML = `<kml><Document><Schema><SimpleField name="n" type="int"/></Schema><Folder><name>a</name>
<Placemark id="p"><name>b</name><ExtendedData><Data name="c"><value>1</value></Data><SchemaData>
<SimpleData name="n">2</SimpleData></SchemaData></ExtendedData><Point><coordinates>1.5,2.5,3</coordinates></Point>
</Placemark></Folder><Placemark><MultiGeometry><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 1,0 1,1
</coordinates></LinearRing></outerBoundaryIs></Polygon><Track><coord>1 2 3</coord></Track></MultiGeometry></Placemark>
</Document></kml>`;

const WORKBOOK = workbookParts(
  `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>y</t></is></c></row>
  <row r="2"><c r="A2"><v>1.5</v></c><c><v>2</v></c><c s="1"><v>45292.5</v></c><c s="2"><v>1.5</v></c>
  <c t="d"><v>2024-01-01T01:00</v></c></row>`,
  {
    "xl/sharedStrings.xml": "<sst><si><r><t>x</t></r></si></sst>",
    "xl/styles.xml": '<s><cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></s>',
  },
);

const TEXTS = {
  csv: '"a" "lat" "lon"\n"1" "b\nc" 1.5 2.5\n"2" d 3 4\n',
  "legacy text": "\xc8\xec\xff;\xd8\xe8\xf0\xee\xf2\xe0;\xc4\xee\xeb\xe3\xee\xf2\xe0\n\xc0;55,1;37,1\n",
  hex: "geom\n0101000020E61000003333333333332440CDCCCCCCCC0C4940\n",
  json: '{"a":[{"b":1}],"c":[{"latE7":501000000,"lonE7":101000000},{"center":{"lat":1,"lon":2}}]}',
  "json lines": '{"coordinates":"1.5,2.5,0"}\n{"coordinates":[1,2,3],"7":12345678901234567890}\n',
  geojson: `{"features":[{"type":"Feature","id":1,"properties":{"a":1},"geometry":{"type":"Point","coordinates":[1,2]}},
    {"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1],[0,0]]]]}}]}`,
  topojson: `{"type":"Topology","transform":{"scale":[1,1],"translate":[0,0]},"arcs":[[[0,0],[1,0]],[[0,0],[0,1],[1,-1]]],
    "objects":{"a":{"type":"GeometryCollection","geometries":[{"type":"Polygon","arcs":[[0,-2]],"properties":{"b":1}},
    {"type":"MultiPoint","coordinates":[[1,2]]}]}}}`,
  esrijson: `{"spatialReference":{"wkid":4326},"hasZ":true,"fields":[{"name":"a","type":"esriFieldTypeDate"}],"features":[
    {"attributes":{"a":1},"geometry":{"x":1,"y":2}},{"geometry":{"rings":[[[0,0],[0,4],[4,0]],[[1,1],[2,1],[1,2]]]}},
    {"geometry":{"paths":[[[0,0,1],[1,1,1]]]}},{"geometry":{"points":[[1,2]]}}]}`,
  kml: KML,
  gpx: '<gpx><trk><name>a</name><trkseg><trkpt lat="1.5" lon="2"><ele>3</ele><link href="b"/></trkpt></trkseg></trk></gpx>',
  tsplib: "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1.5 2\n2 3 4\nDEMAND_SECTION\n1 5\nEOF\n",
};

/** Values that keep the syntax whole, so that the damage reaches the code behind it. */
const VALUES = ["null", "[]", "{}", "[[]]", "[null]", '""', "-1", "0", "1e308", "1e999", "4294967296", "true", ""];
const PARTS = /-?[\d.]+|"\w*"|\[[^[\]]*\]|\{[^{}]*\}|<(\w+)[^<>]*>[^<>]*<\/\1>/g;

const edits = fc.array(fc.tuple(fc.nat(5), fc.nat(1e4), fc.nat(255)), { minLength: 1, maxLength: 3 });

function damaged(text, changes) {
  return changes.reduce((current, [kind, place, pick]) => {
    const at = place % (current.length + 1);
    const splice = (from, length, insert) => current.slice(0, from) + insert + current.slice(from + length);
    if (kind === 0) return splice(at, 1, String.fromCharCode(pick));
    if (kind === 1) return splice(at, pick % 2 === 0 ? pick : current.length, "");
    const parts = [...current.matchAll(PARTS)].concat([...current.matchAll(/-?[\d.]+/g)]);
    if (parts.length === 0) return current;
    const part = parts[place % parts.length];
    return splice(
      part.index,
      part[0].length,
      kind === 2 ? parts[pick % parts.length][0] : VALUES[pick % VALUES.length],
    );
  }, text);
}

const latin1 = (text) => Buffer.from(text, "latin1");

/** Reads the file, finds its points and writes it again. */
async function use(content) {
  const source = { name: "file", bytes: bytesInMemory(content) };
  const table = await (content[0] === 80 && content[1] === 75 ? parseArchive(source, {}) : parseTable(source));
  const points = tablePoints(table, { centroids: true, onNotice() {} });
  expect(points.coords.every(Number.isFinite)).toBe(true);
  for (const format of ["csv", "geojson"]) {
    Array.from((await FORMATS[format].writer())(planOutput(table, format, { points }), "-"));
  }
}

const SAMPLES = [
  ...Object.entries(TEXTS).map(([name, text]) => [name, text, latin1]),
  ...Object.entries(WORKBOOK).map(([path, text]) => [path, text, (part) => zipped({ ...WORKBOOK, [path]: part })]),
  ...[0, 6].map((level) => [
    `zip ${level}`,
    Buffer.from(zipped({ "doc.kml": KML }, { level, mtime: 1e12 })).toString("latin1"),
    latin1,
  ]),
];

test.each(SAMPLES)("damaged %s gives a table or an InputError", async (_, text, toFile) => {
  await use(toFile(text));
  const survives = (changes) =>
    use(toFile(damaged(text, changes))).catch((error) => {
      if (error.name !== "InputError") throw new Error(`${error.stack}\nin ${damaged(text, changes)}`);
    });
  await fc.assert(fc.asyncProperty(edits, survives), { seed: 18, numRuns: Number(process.env.FUZZ_RUNS ?? 150) });
});
