import { pointer, select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import { paintCause, paintGuides, paintHighlight, paintScene, pointOnScreen } from "../map/paint.js";
import { type Hit, pick } from "../map/pick.js";
import type { Scene } from "../map/scene.js";
import { type Box, fitView, type View, zoomView } from "../map/view.js";
import type { Theme } from "../theme.js";
import { CanvasSurface } from "./canvas-surface.js";
import { element } from "./dom.js";

/** A scene that takes longer to paint is moved as a picture during a gesture, and painted again once that rests. */
const FRAME_BUDGET_MS = 28;
const REST_MS = 120;

const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface MapListener {
  hover(hit: Hit | undefined, x: number, y: number): void;
  choose(hit: Hit | undefined): void;
  /** How many pixels of the map, from its top, are in plain sight. */
  uncoveredHeight(): number;
}

/** The zoomable map: a canvas for the scene, under one for what changes with the pointer. */
export class MapView {
  readonly node: HTMLElement;
  private readonly base = new CanvasSurface(element("canvas"));
  private readonly overlay = new CanvasSurface(element("canvas"));
  private readonly behaviour = zoom<HTMLElement, unknown>().scaleExtent([0.5, 1e8]).clickDistance(4);
  private transform: ZoomTransform = zoomIdentity;
  private shown?: { scene: Scene; theme: Theme; marked: number[]; caption: string };
  /** The view before any zooming. */
  private home!: View;
  private painted?: { transform: ZoomTransform; milliseconds: number };
  private hovered?: Hit;
  private chosen?: Hit;
  private frameRequest = 0;
  private restTimer = 0;

  constructor(private readonly listener: MapListener) {
    const attributes = { class: "map", tabindex: 0, role: "img", "aria-label": "Map of the clusters" };
    this.node = element("div", attributes, this.base.canvas, this.overlay.canvas);
    this.behaviour.on("zoom", ({ transform }) => {
      this.transform = transform;
      this.hover(undefined);
      this.requestFrame();
    });
    select(this.node).call(this.behaviour);
    this.node.addEventListener("pointermove", (event) => event.buttons === 0 && this.hover(event));
    this.node.addEventListener("pointerleave", () => this.hover(undefined));
    this.node.addEventListener("click", (event) => listener.choose(this.hover(event)));
    this.node.addEventListener("keydown", (event) => this.onKey(event));
    new ResizeObserver(() => this.resize()).observe(this.node);
  }

  /** With `keepView`, the scene must lie in the same plane as the last one. */
  show(scene: Scene, theme: Theme, marked: number[], caption: string, keepView: boolean): void {
    this.shown = { scene, theme, marked, caption };
    this.painted = this.hovered = undefined;
    if (keepView) this.requestFrame();
    else this.reset();
  }

  highlight(hit: Hit | undefined): void {
    this.chosen = hit;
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

  /** Brings a box into the middle of the part of the map that is in sight, with room around it. */
  zoomTo([left, bottom, right, top]: Box): void {
    const uncovered = this.listener.uncoveredHeight();
    const { width, scaleX, scaleY, shiftX, shiftY } = this.home;
    const fit = 0.6 * Math.min(width / ((right - left) * scaleX), uncovered / ((bottom - top) * scaleY));
    const k = Math.max(0.5, Number.isFinite(fit) && fit > 0 ? Math.min(fit, 1e8) : Math.max(this.transform.k, 8));
    const [x, y] = [((left + right) / 2) * scaleX + shiftX, ((bottom + top) / 2) * scaleY + shiftY];
    this.jump(zoomIdentity.translate(width / 2 - k * x, uncovered / 2 - k * y).scale(k));
  }

  /** The map as it stands, as a PNG. */
  picture(): Promise<Blob | null> {
    this.paintBase();
    const { width, height } = this.base.canvas;
    const canvas = element("canvas", { width, height });
    for (const layer of [this.base, this.overlay]) canvas.getContext("2d")?.drawImage(layer.canvas, 0, 0);
    return new Promise((resolve) => canvas.toBlob(resolve));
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
    if (!this.shown || (width === this.home.width && height === this.home.height)) return;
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
    const reach = (event as PointerEvent | undefined)?.pointerType === "touch" ? 18 : 9;
    this.hovered = event && this.shown && pick(this.shown.scene, this.view(), x, y, reach);
    this.node.classList.toggle("pointing", this.hovered !== undefined);
    this.listener.hover(this.hovered, x, y);
    this.requestFrame();
    return this.hovered;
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
    paintScene(this.base, this.shown.scene, this.view(), this.shown.theme);
    this.base.canvas.style.transform = "";
    const painted = { transform: this.transform, milliseconds: performance.now() - start };
    this.painted = painted;
    // A canvas puts off most of its work, so the whole cost shows only in when the next frame comes.
    requestAnimationFrame(() => Object.assign(painted, { milliseconds: performance.now() - start }));
    this.node.setAttribute("aria-busy", String(this.frameRequest !== 0));
  }

  private paintOverlay(): void {
    if (!this.shown) return;
    const { scene, theme, marked, caption } = this.shown;
    const { overlay } = this;
    const view = this.view();
    overlay.begin(view);
    for (const hit of [this.chosen, this.hovered]) {
      if (hit && hit.cluster >= 0) paintHighlight(overlay, scene, view, theme, hit.cluster);
      if (hit?.point === undefined) continue;
      overlay.ring(...pointOnScreen(scene, view, hit.point), 4.5, { fill: theme.ink, stroke: theme.paper, width: 1.5 });
    }
    paintCause(overlay, scene, view, theme, marked, caption);
    paintGuides(overlay, scene, { ...view, height: this.listener.uncoveredHeight() }, theme);
  }
}
