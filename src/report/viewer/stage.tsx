/** The map with its tools, and beneath it a list. */
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { reasonOf } from "../../io/wording.js";
import type { Cause } from "../findings.js";
import type { Hit } from "../map/pick.js";
import type { Scene } from "../map/scene.js";
import type { Report } from "../model.js";
import { SLIDE_MAP } from "../slide.js";
import type { Theme } from "../theme.js";
import type { Context } from "./context.js";
import { download, stem } from "./dom.js";
import { printAsSlide, type Slide, slidePng } from "./export.js";
import { MapView } from "./map-view.js";
import { type Hover, Tooltip } from "./tooltip.js";

const UNSHARED_TILES = "The server of the street map does not let a page save its tiles, so the PNG is without them.";

/** Each choice is a new object, so that choosing the same thing again brings it back into view. */
export interface Choice {
  hit: Hit;
  isOnMap: boolean;
}

export type Plane = [across: number, up: number];

interface Props {
  report: Report;
  context: Context;
  scene?: Scene;
  plane: Plane;
  theme: Theme;
  /** The rows to ring. */
  cause?: Cause;
  choice?: Choice;
  pointed?: Hit;
  query: string;
  onPlane(plane: Plane): void;
  onChoose(hit: Hit | undefined): void;
  onPoint(hit: Hit | undefined): void;
  onQuery(query: string): void;
  children: ComponentChildren;
}

function AxisChoice({ context: { subject }, plane, onPlane }: Props) {
  const choice = (label: string, side: number) => (
    <label>
      <span>{label}</span>
      <select
        aria-label={label}
        value={plane[side]}
        onChange={({ currentTarget }) => onPlane(plane.with(side, currentTarget.selectedIndex) as Plane)}
      >
        {subject.axes.map(({ name }, axis) => (
          <option value={axis}>{name}</option>
        ))}
      </select>
    </label>
  );
  return (
    <div class="axes">
      {choice("Across", 0)}
      {choice("Up", 1)}
      <span class="muted">2 of {subject.axes.length} dimensions</span>
    </div>
  );
}

function Tool({ name, symbol, onClick }: { name: string; symbol: string; onClick(): void }) {
  return (
    <button type="button" aria-label={name} title={name} onClick={onClick}>
      {symbol}
    </button>
  );
}

export function Stage(props: Props) {
  const { context, scene, plane, theme, cause, choice, pointed, query, onQuery } = props;
  const { subject } = context;
  const [hover, setHover] = useState<Hover>();
  const [warning, setWarning] = useState("");
  const [hasTiles, setHasTiles] = useState(true);
  const latest = useRef(props);
  latest.current = props;
  const [map] = useState(
    () =>
      new MapView({
        hover: (hit, x, y) => {
          setHover(hit && { hit, x, y });
          latest.current.onPoint(hit);
        },
        choose: (hit) => latest.current.onChoose(hit),
        reportTiles: setHasTiles,
      }),
  );
  const frame = useRef<HTMLDivElement>(null);
  const laid = useRef<Pick<Props, "plane"> & Pick<Context, "subject">>(undefined);
  useLayoutEffect(() => frame.current?.prepend(map.node), []);
  useLayoutEffect(() => {
    setHover(undefined);
    if (scene) map.show(scene, theme, laid.current?.subject === subject && laid.current.plane === plane);
    laid.current = { subject, plane };
  }, [scene, theme]);
  useLayoutEffect(() => map.mark({ chosen: choice?.hit, pointed, cause }), [choice, pointed, cause]);
  useLayoutEffect(() => {
    if (scene && choice) map.reveal(choice.hit, !choice.isOnMap);
  }, [choice]);

  const slide = (): Slide => {
    const { report, context, scene } = latest.current;
    return { report, run: context.run, map: scene && { scene, view: map.viewAt(SLIDE_MAP), tiles: map.tiles } };
  };
  useEffect(() => printAsSlide(slide), []);
  const save = async () => {
    download(`${stem(subject.title)}.png`, await slidePng(slide()));
    if (map.tiles?.isShared === false) setWarning(UNSHARED_TILES);
  };
  const printSlide = async () => {
    await map.tiles?.load(map.viewAt(SLIDE_MAP));
    print();
  };
  const enterMatches = ({ key }: KeyboardEvent) => {
    const first = frame.current?.parentElement?.querySelector<HTMLElement>(".drawer :is(.chips, tbody) button");
    // Otherwise the same key would go on to press that button.
    if (key === "Enter" || key === "ArrowDown") setTimeout(() => first?.focus());
  };
  return (
    <div class="stage">
      <div class="toolbar">
        <input
          type="search"
          aria-label="Find a row"
          placeholder="Find a row"
          spellcheck={false}
          value={query}
          onInput={({ currentTarget }) => onQuery(currentTarget.value)}
          onKeyDown={enterMatches}
        />
        {scene && <Tool symbol="+" name="Zoom in" onClick={() => map.zoomBy(2)} />}
        {scene && <Tool symbol="−" name="Zoom out" onClick={() => map.zoomBy(0.5)} />}
        {scene && <Tool symbol="All" name="Show all" onClick={() => map.reset()} />}
        <Tool
          symbol="PNG"
          name="Save a slide as PNG"
          onClick={() => save().catch((error) => setWarning(reasonOf(error)))}
        />
        <Tool symbol="Print" name="Print a slide" onClick={printSlide} />
      </div>
      {subject.axes.length > 2 && <AxisChoice {...props} />}
      <p class="warning" role="status">
        {hasTiles ? warning : "The street map could not be loaded."}
      </p>
      <div class="frame" ref={frame} hidden={!scene}>
        {hover && <Tooltip context={context} hover={hover} />}
      </div>
      {props.children || (!scene && <p class="hint muted">There is no map. Choose a cluster to list its rows.</p>)}
    </div>
  );
}
