import { fillView } from "../map/land.js";
import { type DotSink, type PathStyle, type Pen, type Surface, TEXT_SIZE, type TextStyle } from "../map/surface.js";
import { screenX, screenY, type View } from "../map/view.js";
import { FONT, LIGHT, type Theme } from "../theme.js";
import type { TileLayer } from "./tile-layer.js";

/** Beyond this many, writing dots straight into pixels is faster than asking the canvas for circles. */
const MOST_CIRCLES = 3000;

/** The pixels that a dot covers: offsets from its middle, and how fully, as the alpha byte of a pixel. */
function makeStamp(radius: number, stride: number): { offsets: Int32Array; alphas: Uint32Array } {
  const [offsets, alphas]: number[][] = [[], []];
  const reach = Math.ceil(radius);
  for (let dy = -reach; dy <= reach; dy++) {
    for (let dx = -reach; dx <= reach; dx++) {
      const cover = Math.min(1, radius + 0.5 - Math.hypot(dx, dy));
      if (cover < 0.15) continue;
      offsets.push(dy * stride + dx);
      alphas.push(Math.round(255 * cover) << 24);
    }
  }
  return { offsets: Int32Array.from(offsets), alphas: Uint32Array.from(alphas) };
}

/** "#rrggbb" as the low three bytes of a little-endian pixel. */
function packColour(colour: string): number {
  const rgb = Number.parseInt(colour.slice(1), 16);
  return (rgb >> 16) | (rgb & 0xff00) | ((rgb & 0xff) << 16);
}

export class CanvasSurface implements Surface {
  private readonly context: CanvasRenderingContext2D;
  private readonly layer = document.createElement("canvas");
  private image?: ImageData;
  private view!: View;
  private ratio = 1;

  constructor(readonly canvas: HTMLCanvasElement) {
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
  }

  /** Clears the canvas, and sizes it for a view. */
  begin(view: View, ratio = Math.min(2, window.devicePixelRatio || 1)): void {
    const { canvas, context } = this;
    this.view = view;
    this.ratio = ratio;
    const [width, height] = [Math.round(view.width * this.ratio), Math.round(view.height * this.ratio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    context.clearRect(0, 0, view.width + 1, view.height + 1);
    context.lineJoin = "round";
  }

  path({ fill, stroke, width = 1, opacity = 1, fillOpacity = opacity }: PathStyle, trace: (pen: Pen) => void): void {
    const { context } = this;
    context.beginPath();
    trace(context);
    if (fill) Object.assign(context, { fillStyle: fill, globalAlpha: fillOpacity }).fill();
    if (stroke) Object.assign(context, { strokeStyle: stroke, globalAlpha: opacity, lineWidth: width }).stroke();
    context.globalAlpha = 1;
  }

  ring(x: number, y: number, radius: number, style: PathStyle): void {
    this.path(style, () => this.context.arc(x, y, radius, 0, 2 * Math.PI));
  }

  text(text: string, x: number, y: number, { fill, halo, anchor = "start", bold }: TextStyle): void {
    const { context } = this;
    context.font = `${bold ? 600 : 400} ${TEXT_SIZE}px ${FONT}`;
    context.textAlign = anchor === "middle" ? "center" : anchor;
    Object.assign(context, { strokeStyle: halo, fillStyle: fill, lineWidth: 3 });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  /** A veil over the street map keeps the clusters' colours in front. */
  tiles(layer: TileLayer, theme: Theme): void {
    layer.paint(this.context, this.view);
    fillView(this, this.view, theme.land, theme === LIGHT ? 0.3 : 0.65);
  }

  dots(radius: number, emit: (sink: DotSink) => void): void {
    let count = 0;
    emit((_xs, _ys, start, end) => {
      count += end - start;
    });
    if (count > MOST_CIRCLES) {
      this.stampDots(radius, emit);
      return;
    }
    emit((xs, ys, start, end, fill) => {
      for (let i = start; i < end; i++)
        this.ring(screenX(this.view, xs[i]), screenY(this.view, ys[i]), radius, { fill });
    });
  }

  private stampDots(radius: number, emit: (sink: DotSink) => void): void {
    const { ratio, view, layer } = this;
    // A rim round the image takes the dots that are partly outside, so the inner loop tests no bounds.
    const rim = 32;
    const [width, height] = [this.canvas.width + 2 * rim, this.canvas.height + 2 * rim];
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      Object.assign(layer, { width, height });
    }
    const pixels = new Uint32Array(this.image.data.buffer).fill(0);
    const { offsets, alphas } = makeStamp(radius * ratio, width);
    const [scaleX, shiftX] = [view.scaleX * ratio, view.shiftX * ratio + rim];
    const [scaleY, shiftY] = [view.scaleY * ratio, view.shiftY * ratio + rim];
    const packed = new Map<string, number>();
    emit((xs, ys, start, end, colour) => {
      if (!packed.has(colour)) packed.set(colour, packColour(colour));
      const rgb = packed.get(colour) as number;
      for (let i = start; i < end; i++) {
        const x = xs[i] * scaleX + shiftX;
        const y = ys[i] * scaleY + shiftY;
        if (!(x > rim / 2 && y > rim / 2 && x < width - rim / 2 && y < height - rim / 2)) continue;
        const middle = (y | 0) * width + (x | 0);
        for (let k = 0; k < offsets.length; k++) {
          if (alphas[k] > pixels[middle + offsets[k]]) pixels[middle + offsets[k]] = alphas[k] | rgb;
        }
      }
    });
    layer.getContext("2d")?.putImageData(this.image, 0, 0);
    this.context.drawImage(layer, -rim / ratio, -rim / ratio, width / ratio, height / ratio);
  }
}
