/**
 * A tree of elements that becomes either DOM nodes or SVG text. Strings in it are always text and never markup, which
 * is what keeps the users' text harmless.
 */
export interface Markup {
  tag: string;
  attributes: Attributes;
  children: Child[];
}

export type Attributes = Record<string, string | number>;
export type Child = Markup | string;

export function tag(name: string, attributes: Attributes = {}, ...children: Child[]): Markup {
  return { tag: name, attributes, children };
}

/** Also replaces the characters that XML cannot hold at all. */
export function escapeText(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function serialize(node: Child): string {
  if (typeof node === "string") return escapeText(node);
  const attributes = Object.entries(node.attributes).map(
    ([name, value]) => ` ${name}="${typeof value === "number" ? Number(value.toFixed(2)) : escapeText(value)}"`,
  );
  return `<${node.tag}${attributes.join("")}>${node.children.map(serialize).join("")}</${node.tag}>`;
}
