/** The whole page of a report. A page that plans shows one report after another in it. */
import { render } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { cause } from "../findings.js";
import type { Atlas } from "../map/land.js";
import { type Hit, isSameHit, placeOf } from "../map/pick.js";
import { buildScene } from "../map/scene.js";
import { isSolved, type Report, type Rows, type SolvedRun } from "../model.js";
import { DARK, LIGHT, type Theme } from "../theme.js";
import type { Selection } from "./context.js";
import { Matches, Members } from "./drawer.js";
import { useFocus } from "./focus.js";
import { Panel, type TabName } from "./panel.js";
import { type Choice, type Plane, Stage } from "./stage.js";
import { Summary } from "./summary.js";

export interface ViewerProps {
  /** Reports of the same subject keep the reader's view of the map. At least one run must have a result. */
  report: Report;
  rows: Rows;
  atlas?: Atlas;
  /** Learns which run is on show. */
  onShow?(run: SolvedRun): void;
}

const FIRST_PLANE: Plane = [0, 1];

function useTheme(): Theme {
  const [prefersDark] = useState(() => matchMedia("(prefers-color-scheme: dark)"));
  const [isDark, setIsDark] = useState(prefersDark.matches);
  useEffect(() => {
    const controller = new AbortController();
    prefersDark.addEventListener("change", ({ matches }) => setIsDark(matches), controller);
    return () => controller.abort();
  }, []);
  return isDark ? DARK : LIGHT;
}

/** State that means something only for one `owner`, and is undefined again for the next. */
function useStateOf<T>(owner: object): [T | undefined, (value: T | undefined) => void] {
  const [state, setState] = useState<{ owner: object; value?: T }>({ owner });
  return [state.owner === owner ? state.value : undefined, (value) => setState({ owner, value })];
}

function Viewer({ report, rows, atlas, onShow }: ViewerProps) {
  const { subject } = report;
  const solved = report.runs.filter(isSolved);
  const [wanted, setWanted] = useState<SolvedRun>();
  const run = solved.find((each) => each === wanted) ?? solved[0];
  const [plane = FIRST_PLANE, setPlane] = useStateOf<Plane>(subject);
  const [query = "", setQuery] = useStateOf<string>(subject);
  const [tab, setTab] = useState<TabName>();
  const [choice, setChoice] = useStateOf<Choice>(run);
  const [pointed, setPointed] = useStateOf<Hit>(run);
  const theme = useTheme();
  const root = useRef<HTMLElement>(null);
  const focus = useFocus(root);
  const context = useMemo(() => ({ subject, rows, run }), [subject, rows, run]);
  const scene = useMemo(
    () => (subject.axes.length > 0 ? buildScene(subject, run, plane, atlas) : undefined),
    [subject, run, plane],
  );
  const proofRows = useMemo(() => (tab === "Proof" ? cause(subject, run) : undefined), [subject, run, tab]);
  useLayoutEffect(() => onShow?.(run), [run]);
  useLayoutEffect(() => setTab(undefined), [report.varies]);
  // On a narrow screen the map and its list may be far from the table that was tapped.
  useLayoutEffect(() => {
    const hasNews = choice && (choice.hit.cluster >= 0 || (scene && placeOf(scene, choice.hit)));
    if (hasNews || query) root.current?.querySelector(".stage")?.scrollIntoView({ block: "nearest" });
  }, [choice, query !== ""]);

  const close = () => {
    setChoice(undefined);
    setQuery("");
  };
  const point = (hit: Hit | undefined) => isSameHit(hit, pointed) || setPointed(hit);
  const inDrawer: Selection = {
    chosen: choice?.hit,
    pointed,
    point,
    choose: (hit) => setChoice({ hit, isOnMap: false }),
  };
  const inPanel: Selection = {
    ...inDrawer,
    choose: (hit) => {
      setQuery("");
      inDrawer.choose(hit);
      if (hit.cluster >= 0) focus.enterDrawer();
    },
  };
  const chooseOnMap = (hit: Hit | undefined) => {
    setQuery("");
    setChoice(hit && { hit, isOnMap: true });
    if (hit && hit.cluster < 0) setTab(hit.site === undefined ? "Left out" : "Closed sites");
    else if (hit && (tab === "Left out" || tab === "Closed sites")) setTab("Clusters");
  };
  const cluster = choice?.hit.cluster ?? -1;
  const drawer = query.trim() ? (
    <Matches context={context} selection={inDrawer} query={query.trim()} onClose={close} />
  ) : (
    cluster >= 0 && <Members context={context} selection={inDrawer} cluster={cluster} onClose={close} />
  );
  const shared = { report, context, theme, cause: proofRows };
  return (
    <main class={scene ? "viewer" : "viewer mapless"} ref={root} onKeyDown={({ key }) => key === "Escape" && close()}>
      <div class="side">
        <Summary context={context} />
        <Panel {...shared} selection={inPanel} colours={scene?.colours} tab={tab} onTab={setTab} onShow={setWanted} />
      </div>
      <Stage
        {...shared}
        {...{ scene, plane, choice, pointed, query }}
        onPlane={setPlane}
        onChoose={chooseOnMap}
        onPoint={point}
        onQuery={setQuery}
      >
        {drawer}
      </Stage>
    </main>
  );
}

/** Shows a report in an element, in place of the last one. */
export function showReport(root: HTMLElement, props: ViewerProps): void {
  render(<Viewer {...props} />, root);
}

export function clearReport(root: HTMLElement): void {
  render(null, root);
}
