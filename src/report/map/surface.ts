export interface Pen {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  closePath(): void;
}

export interface PathStyle {
  fill?: string;
  stroke?: string;
  width?: number;
  opacity?: number;
  fillOpacity?: number;
}

export interface TextStyle {
  fill: string;
  /** The colour of a rim that keeps the text legible over the map. */
  halo: string;
  anchor?: "start" | "middle" | "end";
  bold?: boolean;
}

/** Receives the dots from `start` up to `end` of two arrays of plane coordinates. */
export type DotSink = (xs: Float64Array, ys: Float64Array, start: number, end: number, colour: string) => void;

/** What the map is painted on: a canvas in the page, or an SVG picture. Positions are in pixels, except for dots. */
export interface Surface {
  path(style: PathStyle, trace: (pen: Pen) => void): void;
  /** There may be millions. */
  dots(radius: number, emit: (sink: DotSink) => void): void;
  ring(x: number, y: number, radius: number, style: PathStyle): void;
  text(text: string, x: number, y: number, style: TextStyle): void;
}

export const TEXT_SIZE = 12;

export function segment(pen: Pen, x0: number, y0: number, x1: number, y1: number): void {
  pen.moveTo(x0, y0);
  pen.lineTo(x1, y1);
}

export function square(pen: Pen, x: number, y: number): void {
  segment(pen, x - 4, y - 4, x + 4, y - 4);
  pen.lineTo(x + 4, y + 4);
  pen.lineTo(x - 4, y + 4);
  pen.closePath();
}

export function diamond(pen: Pen, x: number, y: number): void {
  segment(pen, x - 4.5, y, x, y - 4.5);
  pen.lineTo(x + 4.5, y);
  pen.lineTo(x, y + 4.5);
  pen.closePath();
}

export function cross(pen: Pen, x: number, y: number): void {
  segment(pen, x - 3, y - 3, x + 3, y + 3);
  segment(pen, x - 3, y + 3, x + 3, y - 3);
}
