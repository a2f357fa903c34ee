/** The report as one page that needs no network, unless it was given the address of a street map. */
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { formatExact } from "../wording/numbers.js";
import { aimsOf, asked, planTitle } from "./aims.js";
import { readAsset } from "./assets.js";
import { type ArrayReference, blockId, ROWS_PER_BLOCK } from "./blocks.js";
import { escapeText } from "./markup.js";
import { countRows, isSolved, type Report, type Rows, type Subject } from "./model.js";

/** Past these, a browser would struggle to open the page. The page says what it lacks. */
const MOST_ROW_CHARACTERS = 150e6;
const MOST_COORDINATES = 20e6;

const compress = promisify(gzip);

async function block(id: string, content: string | Uint8Array): Promise<string> {
  const bytes = await compress(content, { level: content.length > 1e6 ? 1 : 6 });
  return `<script type="text/plain" id="${id}">${bytes.toString("base64")}</script>\n`;
}

function withFewerAxes(subject: Subject): Subject {
  const kept = Math.max(3, Math.floor(MOST_COORDINATES / subject.rowNumbers.length));
  if (subject.axes.length <= kept) return subject;
  const remark = `To keep this page small, the map offers the first ${kept} of ${subject.axes.length} columns.`;
  return { ...subject, axes: subject.axes.slice(0, kept), remarks: [...subject.remarks, remark] };
}

/** Yields the blocks of rows that fit, and returns a remark if some do not. */
async function* rowBlocks(rows: Rows, count: number): AsyncGenerator<string, string[]> {
  let characters = 0;
  for (let start = 0; start < count; start += ROWS_PER_BLOCK) {
    if (characters > MOST_ROW_CHARACTERS) {
      return [`To keep this page small, it holds the fields of the first ${formatExact(start)} rows only.`];
    }
    const fields = await rows.slice(start, Math.min(count, start + ROWS_PER_BLOCK));
    const text = await block(blockId.rows(start / ROWS_PER_BLOCK), JSON.stringify(fields));
    characters += text.length;
    yield text;
  }
  return [];
}

async function* contentBlocks(report: Report, columns: string[]): AsyncGenerator<string> {
  const arrays: (Int32Array | Float64Array)[] = [];
  const json = JSON.stringify({ report, columns }, (_, value) => {
    if (!(value instanceof Int32Array || value instanceof Float64Array)) return value;
    const arrayType = value instanceof Int32Array ? "Int32Array" : "Float64Array";
    return { arrayType, index: arrays.push(value) - 1 } satisfies ArrayReference;
  });
  yield block(blockId.contents, json);
  for (const [index, { buffer, byteOffset, byteLength }] of arrays.entries()) {
    yield block(blockId.array(index), new Uint8Array(buffer, byteOffset, byteLength));
  }
}

/** Yields the page in pieces, since a large one is longer than a string can be. */
export async function* renderHtml(report: Report, rows: Rows): AsyncGenerator<string> {
  const [script, style] = await Promise.all([readAsset("viewer.js"), readAsset("viewer.css")]);
  const hash = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const subject = withFewerAxes(report.subject);
  const [run] = report.runs.filter(isSolved);
  const aims = aimsOf(subject, run).map(({ title, value, standing }) => `${title}, ${value}. ${standing}.`);
  const summary = escapeText([`${planTitle(run)}.`, asked(subject, run.settings), ...aims].join(" "));
  const images = subject.tiles ? `data: ${subject.tiles.origin}` : "data:";
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; img-src ${images}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeText(subject.title)} · quorate</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<div id="app"><p class="fallback">${summary} <noscript>The map needs JavaScript.</noscript></p></div>
`;
  if (subject.geographic) yield block(blockId.atlas, await readAsset("atlas.json"));
  const remarks = [...subject.remarks, ...(yield* rowBlocks(rows, countRows(subject)))];
  yield* contentBlocks({ ...report, subject: { ...subject, remarks } }, rows.columns);
  yield `<script>${script}</script>\n</body>\n</html>\n`;
}
