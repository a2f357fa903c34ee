import { cause, headline, omissions } from "../findings.js";
import { capitalize } from "../format.js";
import type { Atlas } from "../map/land.js";
import type { Hit } from "../map/pick.js";
import { boxOf, buildScene, type Scene, sortMembers } from "../map/scene.js";
import { isSolved, type Report, type Rows, type SolvedRun } from "../model.js";
import { DARK, LIGHT, type Theme } from "../theme.js";
import { type Context, memberList, tooltipContent } from "./details.js";
import { button, download, dropdown, element, fill, stem } from "./dom.js";
import { MapView } from "./map-view.js";
import { panelContent } from "./panel.js";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function currentTheme(): Theme {
  return prefersDark.matches ? DARK : LIGHT;
}

/** The whole page of a report. The playground shows one report after another in it. */
export class Viewer {
  private readonly header = element("header", { class: "title" });
  private readonly panel = element("div", { class: "panel" });
  private readonly axisChoice = element("div", { class: "axes" });
  private readonly tooltip = element("div", { class: "tooltip", role: "tooltip", hidden: "" });
  private readonly members = element("section", { class: "members", hidden: "" });
  private readonly map = new MapView({
    hover: (...event) => this.hover(...event),
    choose: (hit) => this.choose(hit),
    uncoveredHeight: () => this.uncoveredHeight(),
  });
  private report!: Report;
  private context!: Context;
  private scene?: Scene;
  private plane: [number, number] = [0, 1];
  private hovered?: Hit;

  constructor(
    private readonly root: HTMLElement,
    private readonly atlas?: Atlas,
  ) {
    const tool = (symbol: string, name: string, action: () => void) =>
      button(symbol, action, { "aria-label": name, title: name });
    const tools = element(
      "div",
      { class: "tools" },
      tool("+", "Zoom in", () => this.map.zoomBy(2)),
      tool("−", "Zoom out", () => this.map.zoomBy(0.5)),
      tool("All", "Show everything", () => this.map.reset()),
      tool("PNG", "Save the map as a picture", () => this.savePicture()),
    );
    const frame = element("div", { class: "frame" }, this.map.node, tools, this.tooltip);
    root.classList.add("viewer");
    fill(root, this.header, element("main", {}, this.axisChoice, frame, this.members), this.panel);
    root.addEventListener("keydown", ({ key }) => key === "Escape" && this.choose(undefined));
    prefersDark.addEventListener("change", () => this.context && this.render(true));
  }

  /** The run that is on show. */
  get run(): SolvedRun {
    return this.context.run;
  }

  /** Shows `run`, or the first that has a result. Reports of the same subject keep the reader's view of the map. */
  show(report: Report, rows: Rows, run = report.runs.filter(isSolved)[0]): void {
    const { subject } = report;
    const isSameSubject = subject === this.context?.subject;
    const isSameRun = isSameSubject && run === this.context.run;
    [this.report, this.context] = [report, { subject, rows, run }];
    if (!isSameSubject) this.offerAxes();
    if (!isSameRun) this.layOut();
    this.render(isSameSubject);
  }

  private offerAxes(): void {
    const names = this.context.subject.axes.map((axis) => axis.name);
    const choice = (label: string, side: number) =>
      dropdown(label, names, side, (axis) => {
        this.plane[side] = axis;
        this.scene = buildScene(this.context.subject, this.run.result, this.plane, this.atlas);
        this.render(false);
      });
    this.plane = [0, 1];
    this.axisChoice.hidden = names.length <= 2;
    fill(
      this.axisChoice,
      choice("Across", 0),
      choice("Up", 1),
      element("span", { class: "muted" }, `2 of ${names.length} dimensions`),
    );
    this.root.classList.toggle("mapless", names.length === 0);
  }

  private layOut(): void {
    const { subject, run } = this.context;
    this.scene = subject.axes.length > 0 ? buildScene(subject, run.result, this.plane, this.atlas) : undefined;
    this.hover(undefined, 0, 0);
    this.choose(undefined);
  }

  private render(keepView: boolean): void {
    const { subject, rows, run } = this.context;
    const [found, missing] = [cause(subject, run), omissions(subject, run)];
    fill(
      this.header,
      element("p", { class: "muted" }, subject.title),
      element("h1", {}, headline(subject, run)),
      missing !== "" && element("p", { class: "muted" }, missing),
    );
    const chooseRun = (other: SolvedRun) => {
      this.show(this.report, rows, other);
      this.panel.querySelector<HTMLElement>('[aria-current="true"] button')?.focus();
    };
    const listener = {
      chooseRun,
      findPoint: (point: number) => this.findPoint(point),
      chooseCluster: (cluster: number) => this.choose({ cluster }),
    };
    fill(this.panel, ...panelContent(this.report, this.context, found, currentTheme(), listener, this.scene?.colours));
    if (this.scene)
      this.map.show(this.scene, currentTheme(), found?.points ?? [], capitalize(found?.label ?? ""), keepView);
  }

  private async hover(hit: Hit | undefined, x: number, y: number): Promise<void> {
    this.hovered = hit;
    const content = hit ? await tooltipContent(this.context, hit) : [];
    if (hit !== this.hovered) return;
    const { tooltip } = this;
    fill(tooltip, ...content);
    tooltip.hidden = !hit;
    if (!hit) return;
    const beside = (at: number, size: number, room: number) =>
      Math.max(4, at + 14 + size < room ? at + 14 : at - 14 - size);
    const { clientWidth, clientHeight } = this.map.node;
    const uncovered = this.uncoveredHeight();
    const top = beside(y, tooltip.offsetHeight, y < uncovered ? uncovered : clientHeight);
    tooltip.style.translate = `${beside(x, tooltip.offsetWidth, clientWidth)}px ${top}px`;
  }

  private choose(hit: Hit | undefined): void {
    const isListed = hit !== undefined && hit.cluster >= 0;
    const close = () => this.choose(undefined);
    this.members.hidden = !isListed;
    fill(
      this.members,
      ...(isListed ? memberList(this.context, this.scene ?? sortMembers(this.run.result), hit, close) : []),
    );
    this.map.highlight(hit);
  }

  /** On a wide screen the list of members covers the foot of the map. */
  private uncoveredHeight(): number {
    const { top, height } = this.map.node.getBoundingClientRect();
    return this.members.hidden ? height : Math.min(height, this.members.getBoundingClientRect().top - top);
  }

  private findPoint(point: number): void {
    const { scene } = this;
    const cluster = this.run.result.labels[point];
    this.choose({ point, cluster });
    (scene ? this.map.node : this.members).scrollIntoView({ block: "nearest" });
    if (!scene) return;
    const [x, y] = [scene.xs[scene.slotOf[point]], scene.ys[scene.slotOf[point]]];
    this.map.zoomTo(cluster >= 0 ? boxOf(scene, cluster) : [x, y, x, y]);
  }

  private async savePicture(): Promise<void> {
    const picture = await this.map.picture();
    if (picture) download(`${stem(this.context.subject.title)}.png`, picture);
  }
}
