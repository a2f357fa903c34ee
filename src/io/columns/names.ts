// What a column's name says about its content.

export type Role = "longitude" | "latitude" | "x" | "y" | "z" | "position";

export interface CoordinateName {
  role: Role;
  /** 1: the word with others around it (`pickup_lat`). 2: the word itself. 3: a geometry that we wrote as columns. */
  rank: number;
  /** The other words, which a pair of columns shares. */
  qualifier: string;
  /** The power of ten that degrees are multiplied by, as in `latitudeE7`. */
  power?: number;
  /** For a `position`: whether the name puts the longitude first, if it says. */
  longitudeFirst?: boolean;
}

const words = (list: string): Set<string> => new Set(list.split(" ").map(plainName));

// English, French, Italian, Spanish, Portuguese, German, Dutch, the Nordic and Slavic languages, Hungarian, Romanian,
// Greek, Turkish, Indonesian, Chinese, Japanese, Korean, Thai, Hindi, Arabic, Persian and Hebrew.
const LATITUDE = words(
  "lat lati latitude lattitude latitud latitudine breite breitengrad geobreite breedte breedtegraad breddegrad " +
    "breddgrad leveysaste szerokosc sirka sirina szelesseg enlem широта πλατος reclat geolat intptlat " +
    "ширина lintang 纬度 緯度 北纬 北緯 위도 ละติจูด अक्षांश العرض عرض רוחב",
);
const LONGITUDE = words(
  "lon lng long longi longitude longtitude longitud longitudine lange laenge langengrad laengengrad geolange lengte " +
    "lengtegraad lengdegrad længdegrad laengdegrad langdgrad pituusaste dlugosc delka dolzina duzina hosszusag " +
    "boylam долгота μηκος reclong geolon geolong intptlon intptlong " +
    "довгота дължина bujur 经度 經度 経度 东经 東經 東経 경도 ลองจิจูด देशांतर الطول طول אורך",
);
/** These also mean width, length or lengthy, so they are not believed beside other words unless a partner agrees. */
const EVERYDAY = words(
  "long breite lange laenge breedte lengte szerokosc dlugosc sirka delka longitud ширина дължина العرض عرض الطول طول רוחב אורך",
);
const X = words("x xcoord xcoordinate coordx easting eastings rechtswert ostwert");
const Y = words("y ycoord ycoordinate coordy northing northings hochwert nordwert");
const Z = words("z zcoord zcoordinate coordz");
const POSITION = words(
  "geometry geom wkt shape point geopoint location geolocation position coordinates coordinate coords coord gps xy " +
    "coordonnees koordinaten coordenadas coordinaten georeference координаты 坐标 座標 좌표 位置 위치",
);
/** Words that add nothing to a coordinate's name, among them those of GTFS (`stop_lat`) and Darwin Core. */
const FILLER = words(
  "decimal deg degree degrees dd dms grad wgs wgs84 84 4326 epsg geo gps coord coords coordinate coordinates " +
    "koordinate coordonnee coordenada stop shape pt point pos geographic geographische geografische geograficzna " +
    "zemepisna foldrajzi γεωγραφικο the m km n e географическая град 坐标 座標 좌표 度 خط جغرافیایی קו garis",
);
const ID = words(
  "id ids fid gid oid uid uuid objectid key code index idx no nr num number row rownum node zip zipcode postcode " +
    "plz fips geoid phone unnamed номер 编号 序号 番号 번호",
);
const MEASURE = words(
  "weight weights w population pop count size demand capacity mass amount price year age value cluster distance " +
    "label group class",
);

/** Chinese, Japanese and Korean put no space between these and the words around them. */
const UNSPACED = /[纬緯经經経]度|北[纬緯]|[东東][经經経]|[위경]도(?!\p{L})|坐标|座標|좌표/gu;

/** Lower case, with no accents, and single spaces for all punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replaceAll("ł", "l")
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

function wordsOf(name: string): string[] {
  const split = (text: string): string[] => plainName(text).split(" ");
  const isKnown = (word: string): boolean => roleOf(word) !== undefined;
  return name
    .slice(0, 200)
    .replace(/[经經]([纬緯])度/, "经度 $1度")
    .replace(UNSPACED, " $& ")
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .flatMap((part) => {
      // Camel case is split only where the whole is no known word, so that any letter case of one still matches.
      if (isKnown(plainName(part))) return split(part);
      const spaced = part
        .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
        .replace(/^\p{L}{2,}(?=\d+$)/u, (stem) => (/itude/.test(roleOf(plainName(stem)) ?? "") ? `${stem} ` : stem))
        .replace(/^(decimal|verbatim|stop)(?=l)/i, "$1 ")
        .replace(/^(lat|lon|lng|long|latitude|longitude)(?=\d|(?:lat|lon|lng|long|latitude|longitude)$)/i, "$1 ");
      return split(spaced);
    })
    .filter(Boolean);
}

function roleOf(word: string): Role | undefined {
  if (LATITUDE.has(word)) return "latitude";
  if (LONGITUDE.has(word)) return "longitude";
  if (X.has(word)) return "x";
  if (Y.has(word)) return "y";
  return Z.has(word) ? "z" : undefined;
}

export function coordinateName(name: string): CoordinateName | undefined {
  const [, stem = name, digit] = /^(.*(?:lat|lon|lng|itude))[ _]?e([5-7])$/i.exec(name.slice(0, 200)) ?? [];
  const all = wordsOf(stem);
  const others = all.filter((word) => !roleOf(word) && !FILLER.has(word));
  const qualifier = others.join(" ");
  const rank = others.length === 0 ? 2 : qualifier === "geometry" ? 3 : 1;
  const named = all.filter(roleOf);
  const roles = named.map(roleOf);
  const [longitudeAt, latitudeAt] = [roles.indexOf("longitude"), roles.indexOf("latitude")];
  if (longitudeAt >= 0 && latitudeAt >= 0) {
    return { role: "position", rank, qualifier, longitudeFirst: longitudeAt < latitudeAt };
  }
  if (others.some((word) => ID.has(word))) return undefined;
  const role = roles[Math.max(longitudeAt, latitudeAt, 0)];
  if (role && !(roles.includes("x") && roles.includes("y"))) {
    const power = digit === undefined ? undefined : Number(digit);
    return { role, rank: rank === 1 && named.every((word) => EVERYDAY.has(word)) ? 0 : rank, qualifier, power };
  }
  if (!role && !all.some((word) => POSITION.has(word))) return undefined;
  return { role: "position", rank: others.every((word) => POSITION.has(word)) ? 2 : 1, qualifier };
}

export function namesAnId(name: string): boolean {
  const all = wordsOf(name);
  return all.length === 0 || all.some((word) => ID.has(word)) || /^[A-Z]{3,}ID$/.test(name.trim());
}

export function namesAMeasure(name: string): boolean {
  return wordsOf(name).some((word) => MEASURE.has(word.replace(/\d+$/, "")));
}
