/** A sortable table of any length, a page at a time. Tab stops at one row, and the arrow keys move among them. */
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { formatExact } from "../../wording/numbers.js";

const PAGE = 100;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

export interface Column {
  heading: string;
  isNumeric?: boolean;
  /** What it sorts by. Items with NaN or an empty text go last. */
  key?(item: number): number | string;
  cell(item: number): ComponentChildren;
}

interface Sort {
  column: number;
  isDescending: boolean;
}

interface Props {
  label: string;
  items: Int32Array;
  /** The first holds each row's button. */
  columns: Column[];
  firstSort?: Sort;
  chosen?: number;
  pointed?: number;
  onChoose(item: number): void;
  onPoint(item: number | undefined): void;
  /** Learns which items are on show. */
  onPage?(items: Int32Array): void;
}

const collator = new Intl.Collator(undefined, { numeric: true });

function sorted(items: Int32Array, keyOf: NonNullable<Column["key"]>, isDescending: boolean): Int32Array {
  const keys = Array.from(items, (item) => keyOf(item));
  const isBlank = (key: number | string) => Number(key === "" || Number.isNaN(key));
  const compare = (a: number | string, b: number | string) =>
    typeof a === "number" ? a - (b as number) : collator.compare(a, b as string);
  const sign = isDescending ? -1 : 1;
  return Int32Array.from(items.keys())
    .sort((a, b) => isBlank(keys[a]) - isBlank(keys[b]) || sign * compare(keys[a], keys[b]) || a - b)
    .map((place) => items[place]);
}

/** Unlike `scrollIntoView`, this leaves the page where it is. */
function scrollWithin(scroller: HTMLElement, row: Element): void {
  const [box, { top, bottom }] = [scroller.getBoundingClientRect(), row.getBoundingClientRect()];
  const head = scroller.querySelector("thead")?.offsetHeight ?? 0;
  scroller.scrollTop += Math.min(top - box.top - head, Math.max(0, bottom - box.top - scroller.clientHeight));
}

function Heading(props: { column: Column; index: number; sort?: Sort; onSort(sort: Sort): void }) {
  const { column, index, sort, onSort } = props;
  const { heading, isNumeric = false, key } = column;
  const own = key && sort?.column === index ? sort : undefined;
  const onClick = () => onSort({ column: index, isDescending: own ? !own.isDescending : isNumeric });
  return (
    <th
      scope="col"
      class={isNumeric ? "number" : undefined}
      aria-sort={own && (own.isDescending ? "descending" : "ascending")}
    >
      {key ? (
        <button type="button" onClick={onClick}>
          {heading}
        </button>
      ) : (
        heading
      )}
    </th>
  );
}

/** Its buttons are never disabled, since that would drop the focus. */
function Pager({ start, count, onTurn }: { start: number; count: number; onTurn(start: number): void }) {
  const turn = (name: string, to: number) => {
    const isPossible = to >= 0 && to < count;
    return (
      <button type="button" aria-disabled={!isPossible} onClick={() => isPossible && onTurn(to)}>
        {name}
      </button>
    );
  };
  return (
    <div class="pager">
      <span class="muted" aria-live="polite">
        {formatExact(start + 1)} to {formatExact(Math.min(count, start + PAGE))} of {formatExact(count)}
      </span>
      {turn("Previous", start - PAGE)}
      {turn("Next", start + PAGE)}
    </div>
  );
}

export function Table({ label, items, columns, firstSort, chosen, pointed, onChoose, onPoint, onPage }: Props) {
  const [sort, setSort] = useState(firstSort);
  const order = useMemo(() => {
    const key = columns[sort?.column ?? -1]?.key;
    return key && sort ? sorted(items, key, sort.isDescending) : items;
  }, [items, sort]);
  /** The row that Tab stops at, whose page is on show. */
  const [cursor, setCursor] = useState({ place: 0, takesFocus: false });
  const within = (place: number) => Math.max(0, Math.min(order.length - 1, place));
  const place = within(cursor.place);
  const start = place - (place % PAGE);
  const page = useMemo(() => order.subarray(start, start + PAGE), [order, start]);
  const scroller = useRef<HTMLDivElement>(null);
  const moveTo = (to: number, takesFocus = false) => setCursor({ place: within(to), takesFocus });

  useEffect(() => onPage?.(page), [page]);
  useLayoutEffect(() => {
    const at = chosen === undefined ? -1 : order.indexOf(chosen);
    if (at >= 0) moveTo(at);
  }, [chosen]);
  useLayoutEffect(() => {
    const row = scroller.current?.querySelector("tbody")?.children[place - start];
    if (!scroller.current || !row) return;
    scrollWithin(scroller.current, row);
    if (cursor.takesFocus) row.querySelector("button")?.focus();
  }, [cursor]);

  const onSort = (next: Sort) => {
    setSort(next);
    moveTo(0);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    moveTo(place + STEPS[event.key], true);
  };
  const [first, ...rest] = columns;
  // Rows have no keys, so that a button stays in the page, with its focus, when another item takes its place.
  const tableRow = (item: number, i: number) => (
    <tr
      aria-current={item === chosen}
      class={item === pointed ? "pointed" : undefined}
      onPointerEnter={() => onPoint(item)}
      onClick={({ currentTarget }) => {
        currentTarget.querySelector("button")?.focus({ preventScroll: true });
        moveTo(start + i);
        onChoose(item);
      }}
    >
      <th scope="row">
        <button
          type="button"
          tabIndex={start + i === place ? 0 : -1}
          onKeyDown={onKeyDown}
          onFocus={() => onPoint(item)}
          onBlur={() => onPoint(undefined)}
        >
          {first.cell(item)}
        </button>
      </th>
      {rest.map(({ cell, isNumeric }) => (
        <td class={isNumeric ? "number" : undefined}>{cell(item)}</td>
      ))}
    </tr>
  );
  return (
    <div class="table">
      <div class="scroll" ref={scroller}>
        <table aria-label={label}>
          <thead>
            <tr>
              {columns.map((column, index) => (
                <Heading column={column} index={index} sort={sort} onSort={onSort} />
              ))}
            </tr>
          </thead>
          <tbody onPointerLeave={() => onPoint(undefined)}>{Array.from(page, tableRow)}</tbody>
        </table>
      </div>
      {order.length > PAGE && <Pager start={start} count={order.length} onTurn={moveTo} />}
    </div>
  );
}
