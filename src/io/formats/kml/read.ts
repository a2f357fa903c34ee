// KML (OGC 12-007r2), loose or zipped as KMZ: a row for each placemark. Its folders are its layers.
import { InputError } from "../../../errors.js";
import type { Bytes } from "../../files/bytes.js";
import { toUtf8 } from "../../files/encoding.js";
import { childNamed, childrenNamed, walkXml, type XmlElement } from "../../files/xml.js";
import { checkSize, checkXmlRows, LIMITS } from "../../limits.js";
import { numberOrText } from "../../numbers/written.js";
import { featureTable, type Members } from "../../table/features.js";
import { chooseLayer } from "../../table/layers.js";
import { distinctRecord } from "../../table/records.js";
import type { Cell, InputFormat, ReadOptions, Table } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import type { Source } from "../format.js";
import { geometriesOf, joined } from "./geometry.js";

interface Placemark {
  feature: Members & { properties: Members };
  folder: string;
}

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

export function readKml({ name, bytes, members }: Source, options: ReadOptions & { format: InputFormat }): Table {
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

  const all = [...new Set(placemarks.map(({ folder }) => folder))].map((folder) => ({ name: folder }));
  const layer = options.layer === undefined ? undefined : chooseLayer({ name, all }, options);
  const chosen = layer ? placemarks.filter(({ folder }) => folder === layer.name) : placemarks;
  const hasFolders = !layer && all.length > 1;
  if (hasFolders) options.onNotice?.(`Read all ${counted(all.length, "folder")} of ${name}; --layer picks one.`);
  const features = chosen.map(({ feature, folder }) =>
    hasFolders
      ? { ...feature, properties: distinctRecord([...Object.entries(feature.properties), ["folder", folder]]) }
      : feature,
  );
  return featureTable(features, {}, { ...options, name, lineNoun: "feature" });
}

/** What the documents of a file hold. */
class Contents {
  readonly placemarks: Placemark[] = [];
  readonly links: string[] = [];
  /** The fields that a schema declares as numbers. */
  private readonly numeric = new Set<string | undefined>();
  private size = 0;

  constructor(private readonly name: string) {}

  add(bytes: Bytes, name: string): void {
    this.size += bytes.length;
    checkSize(this.name, this.size, LIMITS.stringBytes, "KML");
    const titles = new Map<XmlElement | undefined, string>();
    const onFault = (text: string, line: number): never => {
      throw new InputError(`${name} has ${quoted(text)} at line ${line}, where longitude,latitude was expected.`);
    };
    walkXml(bytes, name, {
      name: ({ text }, ancestors) => titles.set(ancestors.at(-1), text.trim()),
      SimpleField: ({ attributes }) => {
        if (/^(?:xsd:)?(?:u?int|u?short|float|double)$/.test(attributes.type ?? "")) this.numeric.add(attributes.name);
      },
      NetworkLink: (link) => {
        this.links.push(childNamed(childNamed(link, "Link") ?? childNamed(link, "Url"), "href")?.text.trim() ?? "");
      },
      Placemark: (element, ancestors) => {
        checkXmlRows(this.name, this.placemarks.length + 1);
        const geometry = joined(geometriesOf(element, onFault));
        const feature = { id: element.attributes.id, geometry, properties: this.propertiesOf(element) };
        this.placemarks.push({ feature, folder: ancestors.map((outer) => titles.get(outer)).findLast(Boolean) ?? "" });
      },
    });
  }

  private propertiesOf(placemark: XmlElement): Members {
    const details = DETAILS.flatMap(([key, inner]): [string, Cell][] => {
      const element = inner ? childNamed(childNamed(placemark, key), inner) : childNamed(placemark, key);
      return element ? [[element.name, element.text.trim()]] : [];
    });
    const data = (childNamed(placemark, "ExtendedData")?.children ?? []).flatMap((element): [string, Cell][] => {
      if (element.name === "Data") return [[element.attributes.name ?? "", childNamed(element, "value")?.text]];
      if (element.name !== "SchemaData") return [[element.name, element.text.trim()]];
      return childrenNamed(element, "SimpleData").map(({ attributes: { name = "" }, text }) => [
        name,
        this.numeric.has(name) ? numberOrText(text) : text,
      ]);
    });
    return distinctRecord([...details, ...data]);
  }
}
