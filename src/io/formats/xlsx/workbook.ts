// The parts of a workbook (ECMA-376) that its sheets share: their list, the texts and the number formats.
import { posix } from "node:path";
import { InputError } from "../../../errors.js";
import type { Bytes } from "../../files/bytes.js";
import { toUtf8 } from "../../files/encoding.js";
import { childNamed, childrenNamed, walkXml, type XmlElement, type XmlVisitor } from "../../files/xml.js";
import type { ZipMember } from "../../files/zip.js";
import { checkSize, LIMITS } from "../../limits.js";
import type { Cell } from "../../types.js";
import { quoted } from "../../wording.js";
import { builtInFormat, timeReader } from "./times.js";

export interface Sheet {
  name: string;
  isHidden: boolean;
  /** The path of its cells in the archive. A chart has none. */
  part?: string;
}

export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly texts: string[] = [];
  /** For each cell style that shows a date or a time, how to read its numbers. */
  readonly timeReaders: (((days: number) => Cell) | undefined)[] = [];
  countsFrom1904 = false;
  private readonly members: Map<string, ZipMember>;
  private readonly unpacked = new Map<string, Bytes>();

  constructor(
    readonly name: string,
    members: readonly ZipMember[],
  ) {
    this.members = new Map(members.map((member) => [member.path.toLowerCase(), member]));
    const main = [...this.members.keys()].find((path) => /^xl\/workbook[^/]*\.xml$/.test(path));
    if (!main) throw new InputError(`${name} is not an xlsx workbook.`);
    const links = new Map<string | undefined, { type: string; part: string }>();
    this.walk(`xl/_rels/${posix.basename(main)}.rels`, {
      Relationship: ({ attributes: { Id, Type = "", Target = "" } }) =>
        links.set(Id, { type: posix.basename(Type), part: posix.resolve("/xl", Target).slice(1).toLowerCase() }),
    });
    const partOf = (type: string): string | undefined =>
      [...links.values()].find((link) => link.type === type && this.members.has(link.part))?.part;
    this.walk(main, {
      workbookPr: ({ attributes: { date1904 } }) => {
        this.countsFrom1904 ||= date1904 === "1" || date1904 === "true";
      },
      sheet: ({ attributes }) => {
        const link = links.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
        const part = link?.type === "worksheet" ? link.part : undefined;
        this.sheets.push({ name: attributes.name ?? "", isHidden: /hidden/i.test(attributes.state ?? ""), part });
      },
    });
    if (this.sheets.length > LIMITS.layers)
      throw new InputError(`${name} has over ${LIMITS.layers} sheets, the limit.`);
    this.walk(partOf("sharedStrings") ?? this.ifPresent("xl/sharedstrings.xml"), {
      si: (item) => this.texts.push(richText(item)),
    });
    this.readStyles(partOf("styles") ?? this.ifPresent("xl/styles.xml"));
  }

  walk(part: string | undefined, visitors: Record<string, XmlVisitor>, isDone?: () => boolean): void {
    if (part === undefined) return;
    const bytes = this.unpacked.get(part) ?? this.unpack(part);
    this.unpacked.set(part, bytes);
    walkXml(bytes, `${quoted(part)} in ${this.name}`, visitors, isDone);
  }

  private ifPresent(part: string): string | undefined {
    return this.members.has(part) ? part : undefined;
  }

  private unpack(part: string): Bytes {
    const raw = this.members.get(part)?.read();
    if (!raw) throw new InputError(`${this.name} is damaged: it lacks its part ${quoted(part)}. Save it again.`);
    checkSize(`${quoted(part)} in ${this.name}`, raw.length, LIMITS.stringBytes, "xlsx");
    return toUtf8(raw, this.name, {}).bytes;
  }

  private readStyles(part: string | undefined): void {
    const formats = new Map<string | undefined, string | undefined>();
    this.walk(part, {
      numFmts: ({ children }) => {
        for (const { attributes } of children) formats.set(attributes.numFmtId, attributes.formatCode);
      },
      xf: ({ attributes: { numFmtId } }, ancestors) => {
        const format = formats.get(numFmtId) ?? builtInFormat(Number(numFmtId)) ?? "";
        if (ancestors.at(-1)?.name === "cellXfs") this.timeReaders.push(timeReader(format, this.countsFrom1904));
      },
    });
  }
}

/** A text that may be split into runs of one style each. Its phonetic guide is left out. */
export function richText(item: XmlElement | undefined): string {
  const runs = [item, ...childrenNamed(item, "r")];
  return unescaped(runs.map((run) => childNamed(run, "t")?.text ?? "").join(""));
}

/** Undoes the escapes for characters that XML cannot hold (ST_Xstring). */
export function unescaped(text: string): string {
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}
