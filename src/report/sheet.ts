/** Text, tables and charts stacked in a column of an SVG picture, which has no text flow of its own. */
import { CHART_WIDTH, type Chart, chartMarkup } from "./charts.js";
import { fitText, textWidth } from "./format.js";
import { type Attributes, type Markup, tag } from "./markup.js";
import { LIGHT } from "./theme.js";

export const TABLE_LINE = 18;
const TABLE_TEXT = 12;
const CELL_GAP = 12;
const LEAST_NAME_WIDTH = 110;

function wrapText(text: string, width: number, size: number, bold: boolean): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size, bold) <= width) lines[lines.length - 1] = longer;
    else lines.push(fitText(word, width, size, bold));
  }
  return lines;
}

export interface TableRow {
  cells: string[];
  /** Of a swatch before the first cell. */
  colour?: string;
  isBold?: boolean;
}

export class Sheet {
  readonly marks: Markup[] = [];

  constructor(
    private readonly left: number,
    public bottom: number,
    private readonly width: number,
  ) {}

  text(text: string, { size = 13, bold = false, fill = LIGHT.ink, gap = 4, mostLines = Infinity } = {}): void {
    if (!text) return;
    this.bottom += gap;
    const lines = wrapText(text, this.width, size, bold);
    if (lines.length > mostLines) lines.push(fitText(lines.splice(mostLines - 1).join(" "), this.width, size, bold));
    for (const line of lines) {
      this.bottom += 1.35 * size;
      this.write(line, 0, { "font-size": size, "font-weight": bold ? 600 : 400, fill });
    }
  }

  heading(text: string): void {
    this.text(text, { bold: true, gap: 16 });
  }

  chart(chart: Chart): void {
    this.heading(chart.title);
    this.marks.push(chartMarkup(chart, { x: this.left, y: this.bottom + 8, width: CHART_WIDTH, height: chart.height }));
    this.bottom += chart.height + 4;
  }

  /** The first column takes the room that the figures leave. Columns that do not fit are dropped, from the right. */
  table(headings: string[], rows: TableRow[], leastFirstWidth = LEAST_NAME_WIDTH): void {
    const headingLines = headings.map((heading) => wrapText(heading, 70, TABLE_TEXT, false).slice(0, 3));
    const widths: number[] = [];
    let room = this.width;
    for (let i = 1; i < headings.length; i++) {
      const texts = [...headingLines[i], ...rows.map(({ cells }) => cells[i] ?? "")];
      const width = CELL_GAP + Math.max(...texts.map((text) => textWidth(text, TABLE_TEXT)));
      if (room - width < leastFirstWidth) break;
      widths.push(width);
      room -= width;
    }
    const slack = Math.max(0, room - 2 * leastFirstWidth) / (widths.length + 1);
    room -= slack * widths.length;
    const line = ({ cells, colour, isBold }: TableRow, fill: string, height: number) => {
      this.bottom += height;
      const style = { "font-size": TABLE_TEXT, "font-weight": isBold ? 600 : 400, fill };
      const indent = colour ? 16 : 0;
      if (colour) this.marks.push(tag("circle", { cx: this.left + 5, cy: this.bottom - 4, r: 5, fill: colour }));
      this.write(fitText(cells[0], room - indent, TABLE_TEXT), indent, style);
      let right = room;
      widths.forEach((width, i) => {
        right += width + slack;
        this.write(cells[i + 1] ?? "", right, { ...style, "text-anchor": "end" });
      });
    };
    this.bottom += 14;
    const depth = Math.max(...headingLines.slice(0, widths.length + 1).map(({ length }) => length));
    for (let i = -depth; i < 0; i++) line({ cells: headingLines.map((lines) => lines.at(i) ?? "") }, LIGHT.muted, 14);
    for (const row of rows) line(row, LIGHT.ink, TABLE_LINE);
  }

  private write(text: string, indent: number, style: Attributes): void {
    if (text) this.marks.push(tag("text", { x: this.left + indent, y: this.bottom, ...style }, text));
  }
}
