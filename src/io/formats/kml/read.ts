// KML (OGC 12-007r2), loose or zipped as KMZ: a row for each placemark. Its folders are its layers.
import { InputError } from "../../../errors.js";
import type { Bytes } from "../../files/bytes.js";
import { toUtf8 } from "../../files/encoding.js";
import { childNamed, childrenNamed, walkXml, type XmlElement, type XmlVisitor } from "../../files/xml.js";
import { checkSize, checkXmlRows, LIMITS } from "../../limits.js";
import { numberOrText } from "../../numbers/written.js";
import { featureTable, type Members } from "../../table/features.js";
import { chooseLayer } from "../../table/layers.js";
import { distinctRecord } from "../../table/records.js";
import type { Cell, InputFormat, Reading, Table } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import type { Source } from "../format.js";
import { type Folder, nameFolders } from "./folders.js";
import { geometriesOf, joined } from "./geometry.js";

interface Placemark {
  feature: Members & { properties: Members };
  folder: Folder;
}

/** Whether each field is declared as a number. */
type Schema = Map<string | undefined, boolean>;

/** The values of a placemark's own elements that are kept, by their paths. */
const DETAILS = [
  ["name"],
  ["description"],
  ["address"],
  ["phoneNumber"],
  ["TimeStamp", "when"],
  ["TimeSpan", "begin"],
  ["TimeSpan", "end"],
];

export function readKml({ name, bytes, members }: Source, options: Reading & { format: InputFormat }): Table {
  const contents = new Contents(name);
  // Some programs put each layer in a file of its own, beside a doc.kml that links to them.
  const files = members?.filter(({ path }) => /\.kml$/i.test(path));
  if (files)
    for (const file of files) contents.add(toUtf8(file.read(), name, options).bytes, `${quoted(file.path)} in ${name}`);
  else contents.add(bytes, name);

  const paths = new Set(files?.map(({ path }) => path));
  const links = contents.links.filter((link) => !paths.has(link));
  const linked = `${counted(links.length, "link")} to other KML, such as ${quoted(links[0] ?? "")}, which is never opened`;
  const { placemarks } = contents;
  if (placemarks.length === 0) {
    const advice = links.length > 0 ? `, only ${linked}. Save the linked file itself` : "";
    throw new InputError(`${name} has no placemarks${advice}.`);
  }
  if (links.length > 0) options.onNotice?.(`${name} also has ${linked}.`);

  const folders = [...new Set(placemarks.map(({ folder }) => folder))];
  const names = nameFolders(folders);
  const all = folders.map((folder) => ({ name: names.get(folder) ?? "", folder }));
  const layer = options.layer === undefined ? undefined : chooseLayer({ name, all }, options);
  const chosen = layer ? placemarks.filter(({ folder }) => folder === layer.folder) : placemarks;
  const hasFolders = !layer && all.length > 1;
  const advice = options.sideFile ? "" : "; --layer picks one";
  if (hasFolders) options.onNotice?.(`Read all ${counted(all.length, "folder")} of ${name}${advice}.`);
  const features = chosen.map(({ feature, folder }) =>
    hasFolders
      ? {
          ...feature,
          properties: distinctRecord([...Object.entries(feature.properties), ["folder", names.get(folder)]]),
        }
      : feature,
  );
  return featureTable(features, {}, { ...options, name, lineNoun: "feature" });
}

/** What the documents of a file hold. */
class Contents {
  readonly placemarks: Placemark[] = [];
  readonly links: string[] = [];
  private readonly schemas = new Map<string | undefined, Schema>();
  private readonly noFolder: Folder = { path: [] };
  private size = 0;

  constructor(private readonly name: string) {}

  add(bytes: Bytes, name: string): void {
    this.size += bytes.length;
    checkSize(this.name, this.size, LIMITS.stringBytes, "KML");
    const folders = new Map<XmlElement | undefined, Folder>();
    const folderAround = (ancestors: readonly XmlElement[]): Folder =>
      ancestors.map((outer) => folders.get(outer)).findLast(Boolean) ?? this.noFolder;
    const onFault = (text: string, line: number): never => {
      throw new InputError(`${name} has ${quoted(text)} at line ${line}, where longitude,latitude was expected.`);
    };
    const addPlacemark: XmlVisitor = (element, ancestors) => {
      checkXmlRows(this.name, this.placemarks.length + 1);
      const geometry = joined(geometriesOf(element, onFault));
      const feature = { id: element.attributes.id, geometry, properties: this.propertiesOf(element) };
      this.placemarks.push({ feature, folder: folderAround(ancestors) });
    };
    const visitors: Record<string, XmlVisitor> = {
      name: ({ text }, ancestors) => {
        if (text.trim()) folders.set(ancestors.at(-1), { path: [...folderAround(ancestors).path, text.trim()] });
      },
      Schema: (element) => {
        const { id, name: title, parent } = element.attributes;
        const schema = schemaOf(element);
        if (!this.schemas.has(title) || id === undefined) this.schemas.set(title, schema);
        if (id !== undefined) this.schemas.set(id, schema);
        // Before version 2.2, a schema named an element that stands for a placemark.
        if (parent === "Placemark" && title && !(title in visitors)) visitors[title] = addPlacemark;
      },
      NetworkLink: (link) => {
        this.links.push(childNamed(childNamed(link, "Link") ?? childNamed(link, "Url"), "href")?.text.trim() ?? "");
      },
      Placemark: addPlacemark,
    };
    walkXml(bytes, name, visitors);
  }

  private propertiesOf(placemark: XmlElement): Members {
    const details = DETAILS.flatMap(([key, inner]): [string, Cell][] => {
      const element = inner ? childNamed(childNamed(placemark, key), inner) : childNamed(placemark, key);
      return element ? [[element.name, element.text.trim()]] : [];
    });
    const data = (childNamed(placemark, "ExtendedData")?.children ?? []).flatMap((element): [string, Cell][] => {
      if (element.name === "Data") return [[element.attributes.name ?? "", childNamed(element, "value")?.text]];
      if (element.name !== "SchemaData") return [[element.name, element.text.trim()]];
      const schema = this.schemas.get(element.attributes.schemaUrl?.replace(/^.*#/, ""));
      return childrenNamed(element, "SimpleData").map(({ attributes: { name = "" }, text }) =>
        typed(schema, name, text),
      );
    });
    const own = placemark.name === "Placemark" ? undefined : this.schemas.get(placemark.name);
    const fields = placemark.children.filter(({ name }) => own?.has(name) && !DETAILS.some(([key]) => key === name));
    return distinctRecord([...details, ...fields.map(({ name, text }) => typed(own, name, text)), ...data]);
  }
}

function schemaOf(element: XmlElement): Schema {
  const fields = childrenNamed(element, "SimpleField").map(({ attributes }) => attributes);
  return new Map(fields.map(({ name, type = "" }) => [name, /^(?:xsd:)?(?:u?int|u?short|float|double)$/.test(type)]));
}

function typed(schema: Schema | undefined, field: string, text: string): [string, Cell] {
  return [field, schema?.get(field) ? numberOrText(text) : text];
}
