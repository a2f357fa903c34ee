/** What the page tells about one row or one cluster. */

import { counted } from "../../io/wording.js";
import { rowName, sizeName } from "../findings.js";
import { capitalize, formatLength, formatNumber, shorten } from "../format.js";
import type { Hit } from "../map/pick.js";
import type { Members } from "../map/scene.js";
import type { Rows, SolvedRun, Subject } from "../model.js";
import { button, element } from "./dom.js";

const MOST_TOOLTIP_FIELDS = 14;
const MEMBERS_PER_PAGE = 100;

export interface Context {
  subject: Subject;
  rows: Rows;
  run: SolvedRun;
}

async function fieldsOf(rows: Rows, point: number): Promise<string[]> {
  return (await rows.slice(point, point + 1))[0];
}

function isCenter({ subject, run }: Context, point: number): boolean {
  return !subject.sites && run.result.centers[run.result.labels[point]] === point;
}

function clusterName({ subject, run }: Context, cluster: number): string {
  if (!subject.sites) return `Cluster ${cluster}`;
  const site = run.result.centers[cluster];
  return `Cluster ${cluster} at site ${shorten(subject.sites.names?.[site] ?? String(site), 40)}`;
}

/** A row in a few words: its first field, which is often an id, and then words in preference to numbers. */
export async function rowSummary({ subject, rows }: Context, point: number, most = 3): Promise<string> {
  const coordinates = new Set(subject.coordinateColumns);
  const fields = (await fieldsOf(rows, point)).filter((field, i) => field !== "" && !coordinates.has(i));
  return [...new Set([...fields.filter((field, i) => i === 0 || /\p{L}/u.test(field)), ...fields])]
    .slice(0, most)
    .map((field) => shorten(field, 28))
    .join(" · ");
}

export async function tooltipContent(context: Context, { point, cluster }: Hit): Promise<Node[]> {
  const { subject, rows, run } = context;
  const note = (text: string) => element("p", { class: "muted" }, text);
  if (point === undefined) {
    return [element("strong", {}, clusterName(context, cluster)), note(sizeName(subject, run.result.sizes[cluster]))];
  }
  const fields = await fieldsOf(rows, point);
  const distance = () => `${formatLength(run.result.distances[point], subject.unit)} from the center`;
  const place =
    cluster < 0 ? "Left out" : `${isCenter(context, point) ? "The center" : distance()} of cluster ${cluster}`;
  const entries = fields
    .slice(0, MOST_TOOLTIP_FIELDS)
    .flatMap((field, i) => [element("dt", {}, shorten(rows.columns[i], 30)), element("dd", {}, shorten(field, 100))]);
  const more =
    fields.length > MOST_TOOLTIP_FIELDS
      ? [note(`and ${counted(fields.length - MOST_TOOLTIP_FIELDS, "more field")}`)]
      : [];
  return [
    element("strong", {}, capitalize(rowName(subject, point))),
    note(place),
    element("dl", {}, ...entries),
    ...more,
  ];
}

/** A table of a cluster's members, farthest first, a page at a time. */
export function memberList(context: Context, { starts, pointAt }: Members, chosen: Hit, onClose: () => void): Node[] {
  const { subject, rows, run } = context;
  const { distances, sizes } = run.result;
  const { cluster } = chosen;
  const members = pointAt
    .slice(starts[cluster], starts[cluster + 1])
    .sort((a, b) => distances[b] - distances[a] || a - b);
  const body = element("tbody");
  const tableRow = async (point: number) => {
    const distance = isCenter(context, point) ? "center" : formatNumber(distances[point]);
    const cells = [String(subject.rowNumbers[point]), distance, ...(await fieldsOf(rows, point))];
    const attributes = { "aria-current": String(point === chosen.point) };
    return element("tr", attributes, ...cells.map((cell) => element("td", {}, cell)));
  };
  const addPage = async () => {
    more.hidden = true;
    const page = members.subarray(body.children.length, body.children.length + MEMBERS_PER_PAGE);
    body.append(...(await Promise.all(Array.from(page, tableRow))));
    more.hidden = body.children.length === members.length;
  };
  const more = button("Show more", addPage);
  addPage();

  const facts = [counted(members.length, "row"), `radius ${formatLength(distances[members[0]] ?? 0, subject.unit)}`];
  if (subject.weightName !== undefined) facts.splice(1, 0, sizeName(subject, sizes[cluster]));
  const names = [capitalize(subject.rowNoun), `Distance${subject.unit && ` (${subject.unit})`}`, ...rows.columns];
  const head = element("thead", {}, element("tr", {}, ...names.map((name) => element("th", {}, name))));
  return [
    element(
      "header",
      {},
      element("h2", {}, clusterName(context, cluster)),
      element("span", { class: "muted" }, facts.join(" · ")),
      button("×", onClose, { "aria-label": "Close the list of members" }),
    ),
    element("div", { class: "scroll", tabindex: 0 }, element("table", {}, head, body), more),
  ];
}
