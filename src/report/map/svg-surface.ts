import { type Attributes, type Markup, tag } from "../markup.js";
import { type DotSink, type PathStyle, type Pen, type Surface, TEXT_SIZE, type TextStyle } from "./surface.js";
import { screenX, screenY, type View } from "./view.js";

/** XML parsers refuse very long attributes, so dots of one colour are split over several paths. */
const DOTS_PER_PATH = 20_000;

function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}

function presentation({ fill = "none", stroke, width = 1, opacity = 1, fillOpacity = opacity }: PathStyle): Attributes {
  const line: Attributes = stroke ? { stroke, "stroke-width": width, "stroke-opacity": opacity } : {};
  return { fill, "fill-opacity": String(Number(fillOpacity.toFixed(3))), ...line };
}

export class SvgSurface implements Surface {
  readonly marks: Markup[] = [];

  constructor(private readonly view: View) {}

  path(style: PathStyle, trace: (pen: Pen) => void): void {
    let d = "";
    const command = (letter: string) => (x: number, y: number) => {
      d += `${letter}${tenths(x)} ${tenths(y)}`;
    };
    const closePath = () => {
      d += "z";
    };
    trace({ moveTo: command("M"), lineTo: command(" "), closePath });
    if (d) this.marks.push(tag("path", { d, ...presentation(style), "stroke-linejoin": "round" }));
  }

  /** Dots that would hide each other are drawn once, so the picture's size is bounded however many rows there are. */
  dots(radius: number, emit: (sink: DotSink) => void): void {
    const { view } = this;
    const cell = Math.max(1.25, radius / 2);
    const columns = Math.ceil(view.width / cell);
    const taken = new Uint8Array(columns * Math.ceil(view.height / cell));
    const byColour = new Map<string, string[]>();
    emit((xs, ys, start, end, colour) => {
      const dots = byColour.get(colour) ?? [];
      byColour.set(colour, dots);
      for (let i = start; i < end; i++) {
        const [x, y] = [screenX(view, xs[i]), screenY(view, ys[i])];
        if (!(x >= 0 && y >= 0 && x < view.width && y < view.height)) continue;
        const at = Math.floor(y / cell) * columns + Math.floor(x / cell);
        if (!taken[at]) dots.push(`M${tenths(x)} ${tenths(y)}h.01`);
        taken[at] = 1;
      }
    });
    for (const [stroke, dots] of byColour) {
      for (let start = 0; start < dots.length; start += DOTS_PER_PATH) {
        const d = dots.slice(start, start + DOTS_PER_PATH).join("");
        this.marks.push(tag("path", { d, stroke, "stroke-width": 2 * radius, "stroke-linecap": "round" }));
      }
    }
  }

  ring(cx: number, cy: number, r: number, style: PathStyle): void {
    this.marks.push(tag("circle", { cx, cy, r, ...presentation(style) }));
  }

  text(text: string, x: number, y: number, { fill, halo, anchor = "start", bold }: TextStyle): void {
    const place = { x, y, "text-anchor": anchor, "font-size": TEXT_SIZE, "font-weight": bold ? 600 : 400 };
    this.marks.push(
      tag("text", { ...place, fill: halo, stroke: halo, "stroke-width": 3, "stroke-linejoin": "round" }, text),
      tag("text", { ...place, fill }, text),
    );
  }
}
