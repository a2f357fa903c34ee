import { pointer, select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import type { Cause } from "../findings.js";
import { capitalize } from "../format.js";
import { paintCause, paintGuides, paintHighlight, paintScene } from "../map/paint.js";
import { type Hit, pick, placeOf } from "../map/pick.js";
import { boxOf, type Scene } from "../map/scene.js";
import { type Box, fitView, screenX, screenY, type View, visibleBox, zoomView } from "../map/view.js";
import type { Theme } from "../theme.js";
import { CanvasSurface } from "./canvas-surface.js";
import { element } from "./dom.js";
import { TileLayer } from "./tile-layer.js";

/** A scene that takes longer to paint is moved as a picture during a gesture, and painted again once that rests. */
const FRAME_BUDGET_MS = 28;
const REST_MS = 120;
/** The map closes in on a chosen cluster that is smaller than this, and keeps this far from its edges. */
const LEAST_CHOSEN_PIXELS = 48;
const EDGE_PIXELS = 14;

const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface MapListener {
  hover(hit: Hit | undefined, x: number, y: number): void;
  choose(hit: Hit | undefined): void;
  /** Whether any tile of the street map has come so far. */
  reportTiles(hasAny: boolean): void;
}

/** What is drawn over the scene. */
export interface Marks {
  chosen?: Hit;
  pointed?: Hit;
  cause?: Cause;
}

/** How far a range of pixels must move to lie within a side of the map. */
function shiftInto(low: number, high: number, side: number): number {
  return Math.max(0, EDGE_PIXELS - low) + Math.min(0, side - EDGE_PIXELS - high);
}

/** The zoomable map: a canvas for the scene, under one for what changes with the pointer. */
export class MapView {
  readonly node: HTMLElement;
  tiles?: TileLayer;
  private readonly base = new CanvasSurface(element("canvas"));
  private readonly overlay = new CanvasSurface(element("canvas"));
  private readonly behaviour = zoom<HTMLElement, unknown>().scaleExtent([0.5, 1e8]).clickDistance(4);
  private transform: ZoomTransform = zoomIdentity;
  private shown?: { scene: Scene; theme: Theme };
  /** The view before any zooming. */
  private home!: View;
  private painted?: { transform: ZoomTransform; milliseconds: number };
  private marks: Marks = {};
  private frameRequest = 0;
  private restTimer = 0;
  private tileTimer = 0;

  constructor(private readonly listener: MapListener) {
    const label = "Map of the clusters. The arrow keys move it, + and - zoom, and 0 shows all.";
    const attributes = { class: "map", tabindex: 0, role: "img", "aria-label": label };
    this.node = element("div", attributes, this.base.canvas, this.overlay.canvas);
    this.behaviour.on("zoom", ({ transform }) => {
      this.transform = transform;
      this.hover(undefined);
      this.requestFrame();
    });
    select(this.node).call(this.behaviour);
    this.node.addEventListener("pointermove", (event) => event.buttons === 0 && this.hover(event));
    this.node.addEventListener("pointerleave", () => this.hover(undefined));
    this.node.addEventListener("click", (event) => {
      this.node.focus({ preventScroll: true });
      listener.choose(this.hover(event));
    });
    this.node.addEventListener("keydown", (event) => this.onKey(event));
    new ResizeObserver(() => this.resize()).observe(this.node);
  }

  /** With `keepView`, the scene must lie in the same plane as the last one. */
  show(scene: Scene, theme: Theme, keepView: boolean): void {
    this.shown = { scene, theme };
    const { tiles, projection } = scene.geography ?? {};
    if (!tiles || !projection) this.tiles = undefined;
    else if (!keepView) this.tiles = new TileLayer(tiles.template, projection.meridian, () => this.repaint());
    if (keepView) this.repaint();
    else this.reset();
  }

  mark(marks: Marks): void {
    this.marks = marks;
    this.requestFrame();
  }

  reset(): void {
    if (!this.shown) return;
    const { frame, stretch } = this.shown.scene;
    const [width, height] = this.size();
    this.home = fitView(frame, width, height, stretch);
    this.behaviour.translateExtent([
      [-width, -height],
      [2 * width, 2 * height],
    ]);
    this.jump(zoomIdentity);
  }

  zoomBy(factor: number): void {
    this.behaviour.scaleBy(select(this.node), factor);
  }

  /** Moves the map as little as it takes to show something. With `closesIn`, a small cluster is magnified too. */
  reveal(hit: Hit, closesIn: boolean): void {
    if (!this.shown) return;
    this.resize();
    const view = this.view();
    const { scene } = this.shown;
    const place = placeOf(scene, hit);
    const spot: Box | undefined = place && [...place, ...place];
    const box = hit.cluster >= 0 ? boxOf(scene, hit.cluster) : spot;
    if (!box) return;
    const [width, height] = [(box[2] - box[0]) * view.scaleX, (box[1] - box[3]) * view.scaleY];
    const excess = Math.max(width / (view.width - 2 * EDGE_PIXELS), height / (view.height - 2 * EDGE_PIXELS));
    const isSmall = width + height > 0 && Math.max(width, height) < LEAST_CHOSEN_PIXELS;
    // Whoever has zoomed deep into a cluster wants to stay there.
    if (excess > 3 && (spot || !closesIn)) this.panTo(spot);
    else if (excess > 1) this.zoomTo(box, 0.8);
    else if (isSmall && closesIn) this.zoomTo(box, 0.4);
    else this.panTo(box);
  }

  /** What is in view, fitted to a picture of another size. */
  viewAt({ width, height }: { width: number; height: number }): View {
    const { frame, stretch } = (this.shown as { scene: Scene }).scene;
    if (this.transform === zoomIdentity) return fitView(frame, width, height, stretch);
    return fitView(visibleBox(this.view()), width, height, stretch, 0);
  }

  private panTo(box: Box | undefined): void {
    if (!box) return;
    const view = this.view();
    const dx = shiftInto(screenX(view, box[0]), screenX(view, box[2]), view.width);
    const dy = shiftInto(screenY(view, box[3]), screenY(view, box[1]), view.height);
    const { k } = this.transform;
    if (dx !== 0 || dy !== 0) this.jump(this.transform.translate(dx / k, dy / k));
  }

  /** Puts a box in the middle, where it fills this share of the map. */
  private zoomTo([left, bottom, right, top]: Box, share: number): void {
    const { width, height, scaleX, scaleY } = this.home;
    const fit = share / Math.max(((right - left) * scaleX) / width, ((bottom - top) * scaleY) / height);
    const k = Math.min(fit, 1e8);
    const [x, y] = [screenX(this.home, (left + right) / 2), screenY(this.home, (bottom + top) / 2)];
    this.jump(zoomIdentity.translate(width / 2 - k * x, height / 2 - k * y).scale(k));
  }

  private repaint(): void {
    this.painted = undefined;
    this.requestFrame();
  }

  private size(): [number, number] {
    return [Math.max(1, this.node.clientWidth), Math.max(1, this.node.clientHeight)];
  }

  private view(): View {
    return zoomView(this.home, this.transform);
  }

  private jump(transform: ZoomTransform): void {
    this.painted = undefined;
    this.behaviour.transform(select(this.node), transform);
  }

  private resize(): void {
    const [width, height] = this.size();
    // While the page is printed, the map has no size.
    if (!this.shown || width === 1 || (width === this.home.width && height === this.home.height)) return;
    if (this.transform === zoomIdentity) {
      this.reset();
      return;
    }
    const { shiftX, shiftY, width: oldWidth, height: oldHeight } = this.home;
    const [dx, dy] = [(width - oldWidth) / 2 / this.transform.k, (height - oldHeight) / 2 / this.transform.k];
    this.home = { ...this.home, width, height, shiftX: shiftX + dx, shiftY: shiftY + dy };
    this.jump(this.transform);
  }

  private hover(event: MouseEvent | undefined): Hit | undefined {
    const [x, y] = event ? pointer(event, this.node) : [0, 0];
    const isTouch = (event as PointerEvent | undefined)?.pointerType === "touch";
    const reach = isTouch ? 18 : 9;
    const hit = event && this.shown && pick(this.shown.scene, this.view(), x, y, reach);
    this.node.classList.toggle("pointing", hit !== undefined);
    // After a tap the tooltip stays, so it is left out where the list of a cluster says the same.
    this.listener.hover(isTouch && hit && hit.cluster >= 0 ? undefined : hit, x, y);
    return hit;
  }

  private onKey(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { key } = event;
    const step = 80 / this.transform.k;
    if (key in PAN_KEYS)
      this.behaviour.translateBy(select(this.node), PAN_KEYS[key][0] * step, PAN_KEYS[key][1] * step);
    else if (key === "+" || key === "=" || key === "-") this.zoomBy(key === "-" ? 0.5 : 2);
    else if (key === "0") this.reset();
    else return;
    event.preventDefault();
  }

  private requestFrame(): void {
    this.node.setAttribute("aria-busy", "true");
    this.frameRequest ||= requestAnimationFrame(() => {
      this.frameRequest = 0;
      if (!this.shown) return;
      this.paintOverlay();
      if (this.painted?.transform === this.transform) this.node.setAttribute("aria-busy", "false");
      else if (this.painted && this.painted.milliseconds > FRAME_BUDGET_MS) this.slideBase(this.painted.transform);
      else this.paintBase();
    });
  }

  private slideBase(from: ZoomTransform): void {
    const { k, x, y } = this.transform;
    const factor = k / from.k;
    this.base.canvas.style.transform = `translate(${x - factor * from.x}px, ${y - factor * from.y}px) scale(${factor})`;
    clearTimeout(this.restTimer);
    this.restTimer = window.setTimeout(() => this.paintBase(), REST_MS);
  }

  private paintBase(): void {
    if (!this.shown) return;
    clearTimeout(this.restTimer);
    const start = performance.now();
    this.base.begin(this.view());
    const { base, tiles } = this;
    const { scene, theme } = this.shown;
    paintScene(base, scene, this.view(), theme, tiles && (() => base.tiles(tiles, theme)));
    if (tiles) this.fetchTiles(tiles);
    this.base.canvas.style.transform = "";
    const painted = { transform: this.transform, milliseconds: performance.now() - start };
    this.painted = painted;
    // A canvas puts off most of its work, so the whole cost shows only in when the next frame comes.
    requestAnimationFrame(() => Object.assign(painted, { milliseconds: performance.now() - start }));
    this.node.setAttribute("aria-busy", String(this.frameRequest !== 0));
  }

  /** Waits for the map to rest, so that a gesture asks for nothing that it only passes. */
  private fetchTiles(tiles: TileLayer): void {
    clearTimeout(this.tileTimer);
    this.tileTimer = window.setTimeout(async () => {
      await tiles.load(this.view());
      this.listener.reportTiles(tiles.isShared !== undefined);
    }, REST_MS);
  }

  private paintOverlay(): void {
    if (!this.shown) return;
    const { scene, theme } = this.shown;
    const { chosen, pointed, cause } = this.marks;
    const { overlay } = this;
    const view = this.view();
    overlay.begin(view);
    if (chosen) paintHighlight(overlay, scene, view, theme, chosen);
    // A second coat of its colour would bury the cluster's rows.
    if (pointed)
      paintHighlight(
        overlay,
        scene,
        view,
        theme,
        pointed.cluster === chosen?.cluster ? { ...pointed, cluster: -1 } : pointed,
      );
    if (cause) paintCause(overlay, scene, view, theme, cause.points, capitalize(cause.label));
    paintGuides(overlay, scene, view, theme);
  }
}
