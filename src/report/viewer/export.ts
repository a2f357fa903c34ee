/** The slide in a browser: as a PNG, and as the page that is printed. */
import { paintGuides, paintScene } from "../map/paint.js";
import type { Scene } from "../map/scene.js";
import type { View } from "../map/view.js";
import { type Markup, serialize } from "../markup.js";
import type { Report, SolvedRun } from "../model.js";
import { picture, SLIDE, SLIDE_MAP, slideMarks } from "../slide.js";
import { LIGHT } from "../theme.js";
import { CanvasSurface } from "./canvas-surface.js";
import { element, svgElement } from "./dom.js";
import type { TileLayer } from "./tile-layer.js";

const PIXEL_RATIO = 2;

export interface Slide {
  report: Report;
  run: SolvedRun;
  map?: { scene: Scene; view: View; tiles?: TileLayer };
}

function textOf({ report, run, map }: Slide): Markup {
  return picture(report.subject, run, slideMarks(report, run, map?.scene.colours));
}

function mapCanvas({ scene, view, tiles }: NonNullable<Slide["map"]>): HTMLCanvasElement {
  const surface = new CanvasSurface(element("canvas"));
  surface.begin(view, PIXEL_RATIO);
  paintScene(surface, scene, view, LIGHT, tiles && (() => surface.tiles(tiles, LIGHT)));
  paintGuides(surface, scene, view, LIGHT);
  return surface.canvas;
}

/** It lacks a street map whose server does not let a page read its tiles. */
export async function slidePng(slide: Slide): Promise<Blob> {
  const { map } = slide;
  const text = new Image();
  text.src = `data:image/svg+xml,${encodeURIComponent(serialize(textOf(slide)))}`;
  await Promise.all([text.decode(), map?.tiles?.load(map.view)]);
  const canvas = element("canvas", { width: PIXEL_RATIO * SLIDE.width, height: PIXEL_RATIO * SLIDE.height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.drawImage(text, 0, 0, canvas.width, canvas.height);
  if (map) {
    const tiles = map.tiles?.isShared ? map.tiles : undefined;
    context.drawImage(mapCanvas({ ...map, tiles }), PIXEL_RATIO * SLIDE_MAP.x, 0);
  }
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error("The browser could not make the picture.");
  return png;
}

/** Makes the page print as its slide, however printing is asked for. Returns what undoes that. */
export function printAsSlide(slideNow: () => Slide): () => void {
  const sheet = element("div", { class: "slide" });
  const controller = new AbortController();
  const lay = () => {
    const slide = slideNow();
    sheet.replaceChildren(svgElement(textOf(slide)));
    if (slide.map) {
      const canvas = sheet.appendChild(mapCanvas(slide.map));
      canvas.style.width = `${(100 * SLIDE_MAP.width) / SLIDE.width}%`;
    }
    document.body.append(sheet);
  };
  addEventListener("beforeprint", lay, controller);
  addEventListener("afterprint", () => sheet.remove(), controller);
  return () => controller.abort();
}
