/** The runs of a sweep, or of several methods. A click on a chart or on the table shows that run. */
import { useMemo } from "preact/hooks";
import { planTitle } from "../aims.js";
import { CHART_WIDTH } from "../charts.js";
import { isSolved, type Report, type Run, type SolvedRun, type Varied } from "../model.js";
import { runColumns, type SweepChart, sweepCharts } from "../sweep.js";
import type { Theme } from "../theme.js";
import { Figure } from "./figure.js";

interface Props {
  report: Report;
  varies: Varied;
  shown: SolvedRun;
  theme: Theme;
  onShow(run: SolvedRun): void;
}

export function Comparison({ report, varies, shown, theme, onShow }: Props) {
  const charts = useMemo(() => sweepCharts(report, theme), [report, theme]);
  const columns = useMemo(() => runColumns(report, varies), [report, varies]);
  const cells = useMemo(
    () => report.runs.map((run) => (isSolved(run) ? columns.map(({ text }) => text(run)) : [])),
    [columns],
  );
  const percent = (x: number) => `${(100 * x) / CHART_WIDTH}%`;
  // The table offers the keyboard the same choice.
  const band = ({ run, left, right }: SweepChart["bands"][number]) => (
    <button
      type="button"
      class="band"
      tabIndex={-1}
      title={`${columns[0].heading} ${run.name}: ${planTitle(run)}`}
      aria-current={run === shown}
      style={{ left: percent(left), width: percent(right - left) }}
      onClick={() => onShow(run)}
    />
  );
  const tableRow = (run: Run, i: number) =>
    isSolved(run) ? (
      <tr aria-current={run === shown} onClick={() => onShow(run)}>
        <th scope="row">
          <button type="button">{run.name}</button>
        </th>
        {cells[i].slice(1).map((cell) => (
          <td class="number">{cell}</td>
        ))}
      </tr>
    ) : (
      <tr>
        <th scope="row">{run.name}</th>
        <td class="failure" colSpan={columns.length - 1}>
          {run.failure}
        </td>
      </tr>
    );
  return (
    <div class="prose">
      {charts.map((chart) => (
        <Figure chart={chart}>{chart.bands.map(band)}</Figure>
      ))}
      <div class="runs">
        <table aria-label="Runs">
          <thead>
            <tr>
              {columns.map(({ heading }, i) => (
                <th scope="col" class={i > 0 ? "number" : undefined}>
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>{report.runs.map(tableRow)}</tbody>
        </table>
      </div>
    </div>
  );
}
