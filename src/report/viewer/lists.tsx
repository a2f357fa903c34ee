/** The tables of clusters, of closed sites and of rows. */
import { useMemo, useState } from "preact/hooks";
import { formatExact } from "../../wording/numbers.js";
import { clusterColumns, clusterName, clusterTitle } from "../clusters.js";
import { rowNumber, whyLeftOut } from "../findings.js";
import { capitalize, formatNumber, withUnit } from "../format.js";
import { type Context, hitOfRow, isCenter, type Selection } from "./context.js";
import { otherColumns, rowTitle, useFields } from "./fields.js";
import { type Column, Table } from "./table.js";

/** A file of measurements may have thousands. */
const MOST_COLUMNS = 100;

interface Props {
  context: Context;
  selection: Selection;
}

/** `colourOf` gives the colours of the map, if there is one. */
export function ClusterTable({ context, selection, colourOf }: Props & { colourOf?(cluster: number): string }) {
  const { subject, run } = context;
  const figures = useMemo(() => clusterColumns(subject, run), [subject, run]);
  const clusters = useMemo(() => Int32Array.from(run.result.sizes.keys()), [run]);
  const nameOf = (cluster: number) => clusterName(subject, run, cluster);
  const isNamed = useMemo(() => clusters.some(nameOf), [clusters]);
  const title: Column = {
    heading: "Cluster",
    key: isNamed ? nameOf : (cluster) => cluster,
    cell: (cluster) => (
      <>
        {colourOf && <span class="swatch" style={{ background: colourOf(cluster) }} />}
        <span class={isNamed ? "ordinal" : undefined}>{cluster}</span> {nameOf(cluster)}
      </>
    ),
  };
  const columns = figures.map(
    ({ heading, values, text }): Column => ({
      heading,
      isNumeric: true,
      key: (cluster) => values[cluster],
      cell: text,
    }),
  );
  return (
    <Table
      label="Clusters"
      items={clusters}
      columns={[title, ...columns]}
      chosen={selection.chosen?.cluster}
      pointed={selection.pointed?.cluster}
      onChoose={(cluster) => selection.choose({ cluster })}
      onPoint={(cluster) => selection.point(cluster === undefined ? undefined : { cluster })}
    />
  );
}

export function SiteTable({ context: { subject, run }, selection, sites }: Props & { sites: Int32Array }) {
  const nameOf = (site: number) => subject.sites?.names[site] ?? "";
  const limit = (heading: string, sizes: Float64Array | undefined): Column[] => {
    if (!sizes) return [];
    const cell = (site: number) => (sizes[site] < Infinity ? formatExact(sizes[site]) : "–");
    return [{ heading, isNumeric: true, key: (site) => sizes[site], cell }];
  };
  const { siteMinSizes, siteMaxSizes } = run.settings;
  return (
    <Table
      label="Closed sites"
      items={sites}
      columns={[
        { heading: "Site", key: nameOf, cell: nameOf },
        ...limit("Minimum", siteMinSizes),
        ...limit("Capacity", siteMaxSizes),
      ]}
      chosen={selection.chosen?.site}
      pointed={selection.pointed?.site}
      onChoose={(site) => selection.choose({ site, cluster: -1 })}
      onPoint={(site) => selection.point(site === undefined ? undefined : { site, cluster: -1 })}
    />
  );
}

/** A row's name and weight come first, then its place in the plan, and then its other fields. */
export function RowTable({
  context,
  selection,
  items,
  kind,
}: Props & { items: Int32Array; kind: "Members" | "Matches" | "Left out" }) {
  const { subject, rows, run } = context;
  const { nameColumn, weightColumn, weights, rowNoun, unit } = subject;
  const { labels, distances } = run.result;
  const [page, setPage] = useState<ArrayLike<number>>([]);
  const fields = useFields(rows, page);
  const field = (column: number): Column => ({
    heading: rows.columns[column] || `Column ${column + 1}`,
    cell: (row) => fields.get(row)?.[column],
  });
  const numberOf = (row: number) => rowNumber(subject, row);
  const distance: Column = {
    heading: withUnit("Distance", unit),
    isNumeric: true,
    key: (row) => distances[row] ?? Number.NaN,
    cell: (row) => (isCenter(context, row) ? "center" : labels[row] >= 0 && formatNumber(distances[row])),
  };
  const weightOf = (row: number) => weights?.[row] ?? Number.NaN;
  const columns: (Column | false)[] = [
    {
      ...(nameColumn === undefined ? { heading: capitalize(rowNoun), key: numberOf } : field(nameColumn)),
      cell: (row) => rowTitle(subject, row, fields.get(row)),
    },
    weightColumn !== undefined && { ...field(weightColumn), isNumeric: true, key: weightOf },
    kind === "Matches" && {
      heading: "Cluster",
      key: (row) => labels[row] ?? -1,
      cell: (row) => (labels[row] >= 0 ? clusterTitle(subject, run, labels[row]) : "Left out"),
    },
    kind === "Left out" ? { heading: "Why", cell: (row) => whyLeftOut(subject, run, row) } : distance,
    nameColumn !== undefined && { heading: capitalize(rowNoun), isNumeric: true, key: numberOf, cell: numberOf },
    ...otherColumns(context).slice(0, MOST_COLUMNS).map(field),
  ];
  const shown = columns.filter((column) => column !== false);
  return (
    <Table
      label={kind}
      items={items}
      columns={shown}
      firstSort={kind === "Members" ? { column: shown.indexOf(distance), isDescending: true } : undefined}
      chosen={selection.chosen?.row}
      pointed={selection.pointed?.row}
      onChoose={(row) => selection.choose(hitOfRow(run, row))}
      onPoint={(row) => selection.point(row === undefined ? undefined : hitOfRow(run, row))}
      onPage={setPage}
    />
  );
}
