/** Keeps the keyboard's place while lists open and close. */
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

export interface Focus {
  /** After the next render, moves the focus into the list beneath the map. */
  enterDrawer(): void;
}

/** If a render removes what has the focus, it goes back to where it was last outside the list, or else to the search. */
export function useFocus(root: RefObject<HTMLElement | null>): Focus {
  const memory = useRef<{ outside?: HTMLElement; entersDrawer?: boolean }>({}).current;
  const before = document.activeElement as HTMLElement;
  const isOurs = root.current?.contains(before);
  if (isOurs && !before.closest(".drawer")) memory.outside = before;
  useLayoutEffect(() => {
    const find = (selector: string) => root.current?.querySelector<HTMLElement>(selector);
    if (memory.entersDrawer) find(".drawer")?.focus({ preventScroll: true });
    else if (isOurs && !before.isConnected)
      (memory.outside?.isConnected ? memory.outside : find("[type=search]"))?.focus();
    memory.entersDrawer = false;
  });
  return {
    enterDrawer: () => {
      memory.entersDrawer = true;
    },
  };
}
