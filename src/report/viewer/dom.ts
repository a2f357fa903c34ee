import type { Attributes, Child } from "../markup.js";

/** Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  name: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, String(value));
  node.append(...children);
  return node;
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
