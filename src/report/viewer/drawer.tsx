/** The list beneath the map: the members of a cluster, or the rows that a search finds. */
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { indicesWhere } from "../../arrays.js";
import { counted } from "../../io/wording.js";
import { formatExact } from "../../wording/numbers.js";
import { clusterTitle } from "../clusters.js";
import { sizeName } from "../findings.js";
import type { Context, Selection } from "./context.js";
import { RowTable } from "./lists.js";
import { MOST_MATCHES, matcher, useMatches } from "./search.js";

const MOST_SITE_MATCHES = 8;

interface Props {
  context: Context;
  selection: Selection;
  onClose(): void;
}

function Drawer(props: {
  title: string;
  facts: string;
  isBusy?: boolean;
  onClose(): void;
  children: ComponentChildren;
}) {
  return (
    <section class="drawer" aria-label={props.title} aria-busy={props.isBusy} tabIndex={-1}>
      <div class="drawer-head">
        <div>
          <h2>{props.title}</h2>
          <span class="muted" role="status">
            {props.facts}
          </span>
        </div>
        <button type="button" aria-label="Close the list" onClick={props.onClose}>
          ×
        </button>
      </div>
      {props.children}
    </section>
  );
}

export function Members({ context, selection, onClose, cluster }: Props & { cluster: number }) {
  const { subject, run } = context;
  const { labels, sizes } = run.result;
  const members = useMemo(() => indicesWhere(labels.length, (point) => labels[point] === cluster), [labels, cluster]);
  const weight = subject.weightName === undefined ? "" : ` · ${sizeName(subject, sizes[cluster])}`;
  return (
    <Drawer
      title={clusterTitle(subject, run, cluster)}
      facts={counted(members.length, "row") + weight}
      onClose={onClose}
    >
      <RowTable key={cluster} kind="Members" items={members} context={context} selection={selection} />
    </Drawer>
  );
}

export function Matches({ context, selection, onClose, query }: Props & { query: string }) {
  const { subject, run } = context;
  const { rows, count, isDone } = useMatches(context, query);
  const names = subject.sites?.names ?? [];
  const sites = useMemo(() => {
    const isMatch = matcher(query);
    return [...names.keys()].filter((site) => isMatch(names[site])).sort((a, b) => names[a].length - names[b].length);
  }, [subject, query]);
  const siteButton = (site: number) => {
    const cluster = run.result.centers.indexOf(site);
    return (
      <button type="button" onClick={() => selection.choose(cluster < 0 ? { site, cluster } : { cluster })}>
        {cluster < 0 ? `${names[site]} (closed)` : clusterTitle(subject, run, cluster)}
      </button>
    );
  };
  const found = counted(count, "row") + (sites.length > 0 ? ` and ${counted(sites.length, "site")}` : "");
  const cut = count > MOST_MATCHES ? `; the first ${formatExact(MOST_MATCHES)} are listed` : "";
  return (
    <Drawer title="Found" facts={isDone ? found + cut : "Searching…"} isBusy={!isDone} onClose={onClose}>
      {sites.length > 0 && <div class="chips">{sites.slice(0, MOST_SITE_MATCHES).map(siteButton)}</div>}
      {rows.length > 0 && <RowTable key={query} kind="Matches" items={rows} context={context} selection={selection} />}
    </Drawer>
  );
}
