import type { Attributes, Child } from "../markup.js";

type Content = Node | string | false | undefined;

/** Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  name: Tag,
  attributes: Attributes = {},
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, String(value));
  fill(node, ...children);
  return node;
}

export function fill(node: Element, ...children: Content[]): void {
  node.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function button(content: Content, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const node = element("button", { type: "button", ...attributes }, content);
  node.addEventListener("click", onClick);
  return node;
}

export function dropdown(
  label: string,
  names: string[],
  chosen: number,
  onChange: (index: number) => void,
): HTMLElement {
  const select = element("select", { "aria-label": label }, ...names.map((name) => element("option", {}, name)));
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return element("label", {}, element("span", {}, label), select);
}

export function svgElement(markup: Child): Node {
  if (typeof markup === "string") return document.createTextNode(markup);
  const node = document.createElementNS("http://www.w3.org/2000/svg", markup.tag);
  for (const [key, value] of Object.entries(markup.attributes)) node.setAttribute(key, String(value));
  node.append(...markup.children.map(svgElement));
  return node;
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A file's name without its extension. */
export function stem(name: string): string {
  return name.replace(/(\.\w+)?(\.gz)?$/, "");
}
