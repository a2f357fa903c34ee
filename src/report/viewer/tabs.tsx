import type { ComponentChild } from "preact";
import { formatExact } from "../../wording/numbers.js";

export interface Tab<Name extends string> {
  name: Name;
  count?: number;
  content(): ComponentChild;
}

interface Props<Name extends string> {
  tabs: Tab<Name>[];
  open: Tab<Name>;
  onOpen(name: Name): void;
}

/** Tab stops at the one that is open, and the arrow keys open the others. */
export function Tabs<Name extends string>({ tabs, open, onOpen }: Props<Name>) {
  const at = tabs.indexOf(open);
  const onKeyDown = (event: KeyboardEvent) => {
    const to = {
      ArrowRight: (at + 1) % tabs.length,
      ArrowLeft: (at || tabs.length) - 1,
      Home: 0,
      End: tabs.length - 1,
    }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    onOpen(tabs[to].name);
    (event.currentTarget as HTMLElement).querySelectorAll("button")[to].focus();
  };
  return (
    <div class="tabs">
      <div role="tablist" aria-label="About the plan" onKeyDown={onKeyDown}>
        {tabs.map(({ name, count }, i) => (
          <button
            key={name}
            type="button"
            role="tab"
            id={`tab-${i}`}
            aria-selected={i === at}
            tabIndex={i === at ? 0 : -1}
            onClick={() => onOpen(name)}
          >
            {name}
            {count !== undefined && <span class="count"> {formatExact(count)}</span>}
          </button>
        ))}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: The keyboard must be able to scroll a panel of plain text. */}
      <div key={open.name} role="tabpanel" aria-labelledby={`tab-${at}`} tabIndex={0}>
        {open.content()}
      </div>
    </div>
  );
}
