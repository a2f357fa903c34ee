/** The tabs beside the map. */
import { useMemo } from "preact/hooks";
import { indicesWhere } from "../../arrays.js";
import { histogramCharts } from "../charts.js";
import type { Cause } from "../findings.js";
import { closedSitesOf } from "../map/scene.js";
import { countRows, type Report, type SolvedRun } from "../model.js";
import type { Theme } from "../theme.js";
import { Comparison } from "./comparison.js";
import type { Context, Selection } from "./context.js";
import { Figure } from "./figure.js";
import { ClusterTable, RowTable, SiteTable } from "./lists.js";
import { Proof } from "./proof.js";
import { type Tab, Tabs } from "./tabs.js";

export type TabName = "Compare" | "Clusters" | "Left out" | "Closed sites" | "Proof" | "Charts";

interface Props {
  report: Report;
  context: Context;
  selection: Selection;
  theme: Theme;
  colours?: Uint8Array;
  cause?: Cause;
  /** If this plan has no such tab, its first is open. */
  tab?: TabName;
  onTab(name: TabName): void;
  onShow(run: SolvedRun): void;
}

function Charts({ context: { subject, run }, theme }: Pick<Props, "context" | "theme">) {
  const charts = useMemo(() => histogramCharts(subject, run, theme), [subject, run, theme]);
  return (
    <div class="prose">
      {charts.map((chart) => (
        <Figure chart={chart} />
      ))}
    </div>
  );
}

export function Panel({ report, context, selection, theme, colours, cause, tab, onTab, onShow }: Props) {
  const { subject, run } = context;
  const { labels, sizes } = run.result;
  const leftOut = useMemo(() => indicesWhere(countRows(subject), (row) => !(labels[row] >= 0)), [subject, labels]);
  const closed = useMemo(() => new Int32Array(closedSitesOf(subject, run.result)), [subject, run]);
  const { varies } = report;
  const shared = { context, selection };
  const colourOf = colours && ((cluster: number) => theme.clusters[colours[cluster]]);
  const offered: (Tab<TabName> | false)[] = [
    varies !== undefined && {
      name: "Compare",
      content: () => <Comparison report={report} varies={varies} shown={run} theme={theme} onShow={onShow} />,
    },
    sizes.length > 0 && {
      name: "Clusters",
      count: sizes.length,
      content: () => <ClusterTable {...shared} colourOf={colourOf} />,
    },
    leftOut.length > 0 && {
      name: "Left out",
      count: leftOut.length,
      content: () => <RowTable {...shared} kind="Left out" items={leftOut} />,
    },
    closed.length > 0 && {
      name: "Closed sites",
      count: closed.length,
      content: () => <SiteTable {...shared} sites={closed} />,
    },
    sizes.length > 0 && { name: "Proof", content: () => <Proof {...shared} cause={cause} /> },
    sizes.length > 0 && {
      name: "Charts",
      content: () => <Charts context={context} theme={theme} />,
    },
  ];
  const tabs = offered.filter((each) => each !== false);
  return <Tabs tabs={tabs} open={tabs.find(({ name }) => name === tab) ?? tabs[0]} onOpen={onTab} />;
}
