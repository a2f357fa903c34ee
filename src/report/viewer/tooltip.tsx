/** What the page tells about the thing under the pointer. */
import { useLayoutEffect, useRef } from "preact/hooks";
import { counted } from "../../io/wording.js";
import { clusterTitle } from "../clusters.js";
import { rowName, sizeName, whyLeftOut } from "../findings.js";
import { capitalize, formatLength, shorten } from "../format.js";
import type { Hit } from "../map/pick.js";
import { type Context, isCenter } from "./context.js";
import { otherColumns, rowTitle, useFields } from "./fields.js";

const MOST_FIELDS = 10;

/** A position on the map, in pixels, and what lies there. */
export interface Hover {
  hit: Hit;
  x: number;
  y: number;
}

function standingOfRow(context: Context, row: number, cluster: number): string {
  const { subject, run } = context;
  if (cluster < 0) return `Left out: ${whyLeftOut(subject, run, row).toLowerCase()}`;
  const title = clusterTitle(subject, run, cluster);
  if (isCenter(context, row)) return `The center of cluster ${cluster}`;
  return `${title}, ${formatLength(run.result.distances[row], subject.unit)} from its center`;
}

function RowFacts({
  context,
  row,
  cluster,
  fields,
}: {
  context: Context;
  row: number;
  cluster: number;
  fields: string[];
}) {
  const { subject, rows } = context;
  const columns = [subject.weightColumn ?? [], otherColumns(context)].flat();
  const isNamed = rowTitle(subject, row, fields) !== rowTitle(subject, row, undefined);
  const rest = columns.length - MOST_FIELDS;
  const notes = [isNamed && capitalize(rowName(subject, row)), rest > 0 && counted(rest, "more field")];
  return (
    <>
      <strong>{shorten(rowTitle(subject, row, fields), 100)}</strong>
      <p class="muted">{standingOfRow(context, row, cluster)}</p>
      <dl>
        {columns.slice(0, MOST_FIELDS).map((column) => (
          <>
            <dt>{shorten(rows.columns[column], 30)}</dt>
            <dd>{shorten(fields[column] ?? "", 60)}</dd>
          </>
        ))}
      </dl>
      <p class="muted">{notes.filter(Boolean).join(" · ")}</p>
    </>
  );
}

export function Tooltip({ context, hover: { hit, x, y } }: { context: Context; hover: Hover }) {
  const { subject, rows, run } = context;
  const { row, site, cluster } = hit;
  const fields = useFields(rows, row === undefined ? [] : [row]).get(row ?? -1);
  const node = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [tip, frame] = [node.current, node.current?.parentElement];
    if (!tip || !frame) return;
    const beside = (at: number, size: number, room: number) =>
      Math.max(4, at + 14 + size < room ? at + 14 : at - 14 - size);
    tip.style.translate = `${beside(x, tip.offsetWidth, frame.clientWidth)}px ${beside(y, tip.offsetHeight, frame.clientHeight)}px`;
  });
  if (row !== undefined && !fields) return null;
  return (
    <div class="tooltip" role="tooltip" ref={node}>
      {row !== undefined && fields ? (
        <RowFacts context={context} row={row} cluster={cluster} fields={fields} />
      ) : (
        <>
          <strong>{site === undefined ? clusterTitle(subject, run, cluster) : subject.sites?.names[site]}</strong>
          <p class="muted">
            {site === undefined ? sizeName(subject, run.result.sizes[cluster]) : "This site stays closed"}
          </p>
        </>
      )}
    </div>
  );
}
