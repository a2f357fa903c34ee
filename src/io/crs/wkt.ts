// The syntax of well-known text for coordinate systems, in both versions (OGC 01-009 and 18-010).
import { LIMITS } from "../limits.js";

/** `KEYWORD["text", 1.5, CHILD[...]]`. A bare word, such as `north`, counts as text. */
export interface WktNode {
  keyword: string;
  texts: string[];
  numbers: number[];
  children: WktNode[];
}

const TOKEN = /\s*(?:([A-Za-z_]\w*)\s*[[(]|"([^"]*(?:""[^"]*)*)"|([^\s,"[\]()]+)|([\])])|,)/y;

/** The first node of the text; undefined if it has none. Esri puts a vertical system after it. */
export function parseWkt(text: string): WktNode | undefined {
  if (text.length > LIMITS.crsCharacters) return undefined;
  const open: WktNode[] = [];
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(text); token && open.length <= LIMITS.nesting; token = TOKEN.exec(text)) {
    const [, keyword, quoted, bare, closing] = token;
    const parent = open.at(-1);
    if (keyword) {
      const node = { keyword: keyword.toUpperCase(), texts: [], numbers: [], children: [] };
      parent?.children.push(node);
      open.push(node);
    } else if (!parent) return undefined;
    else if (quoted !== undefined) parent.texts.push(quoted.replaceAll('""', '"'));
    else if (bare && Number.isFinite(Number(bare))) parent.numbers.push(Number(bare));
    else if (bare) parent.texts.push(bare);
    else if (closing && open.pop() && open.length === 0) return parent;
  }
  return undefined;
}

export function child(node: WktNode | undefined, keywords: RegExp): WktNode | undefined {
  return node?.children.find(({ keyword }) => keywords.test(keyword));
}

/** Prints a node. Strings are quoted; numbers and `raw` parts are not. */
export function wktNode(keyword: string, name: string, ...raw: (string | number | undefined)[]): string {
  return `${keyword}[${[`"${name.replaceAll('"', "'")}"`, ...raw.filter((part) => part !== undefined)].join(",")}]`;
}
