// Reads XML an element at a time. No entity that a file declares is expanded, and nothing that it names is opened.
import { SaxesParser } from "saxes";
import { InputError } from "../../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { counted } from "../wording.js";
import type { Bytes } from "./bytes.js";

export interface XmlElement {
  /** Without its namespace prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
  line: number;
}

/** `ancestors` start with the root, and have no children or text. */
export type XmlVisitor = (element: XmlElement, ancestors: readonly XmlElement[]) => void;

const WINDOW = 2 ** 16;

/**
 * Calls the visitor of each element that has one, when the element is complete, unless it lies within another such.
 * Only that one element is held. `bytes` are UTF-8. It may go a little past the place where `isDone` becomes true.
 */
export function walkXml(
  bytes: Bytes,
  name: string,
  visitors: Record<string, XmlVisitor>,
  isDone?: () => boolean,
): void {
  const parser = new SaxesParser();
  const open: XmlElement[] = [];
  /** How many ancestors the element has that is being gathered; −1 if there is none. */
  let depth = -1;
  let rowStart = 0;
  let gathered = 0;
  const refusal = (fault: string): InputError => new InputError(`${name} ${fault} at line ${parser.line}.`);
  const addText = (text: string): void => {
    if (depth >= 0) open[open.length - 1].text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name: tag, attributes }) => {
    if (open.length === LIMITS.nesting) throw refusal(`nests deeper than the limit of ${LIMITS.nesting} levels`);
    const element = { name: tag.slice(tag.indexOf(":") + 1), attributes, children: [], text: "", line: parser.line };
    if (depth >= 0) open[open.length - 1].children.push(element);
    else {
      rowStart = parser.position;
      gathered = 0;
      if (Object.hasOwn(visitors, element.name)) depth = open.length;
    }
    if (++gathered > LIMITS.xmlElements) throw refusal(`has a row of over ${counted(LIMITS.xmlElements, "element")}`);
    open.push(element);
  });
  parser.on("closetag", () => {
    const element = open.pop();
    if (!element || open.length !== depth) return;
    depth = -1;
    visitors[element.name](element, open);
  });
  parser.on("error", ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, "").replace(/\p{Cc}/gu, "");
    throw refusal(`is damaged or incomplete XML (${reason.slice(0, 80)})`);
  });

  const decoder = new TextDecoder();
  for (let start = 0; start < bytes.length; start += WINDOW) {
    if (isDone?.()) return;
    const text = decoder.decode(bytes.read(start, start + WINDOW), { stream: true });
    // Templates often leave a blank line above the declaration.
    parser.write(start === 0 ? text.replace(/^(\s+)(<\?xml[^>]*>)/, "$2$1") : text);
    if (parser.position - rowStart > LIMITS.recordBytes) {
      throw refusal(`has an element over the limit of ${mebibytes(LIMITS.recordBytes)} for a row`);
    }
  }
  parser.close();
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

export function childNamed(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}
