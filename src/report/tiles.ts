/** The address of a street map, from which a page may fetch tiles. */
import { InputError } from "../errors.js";
import { quoted } from "../io/wording.js";
import type { Tiles } from "./model.js";

export function tileAddress(template: string, z: number, x: number, y: number): string {
  return template.replaceAll("{z}", String(z)).replaceAll("{x}", String(x)).replaceAll("{y}", String(y));
}

/** The page's policy lets images come from `origin` alone, so the address must name one plain host. */
export function tilesAt(template: string, credit?: string): Tiles {
  const refuse = (need: string) =>
    new InputError(`The address of the tiles must ${need}, as in https://tiles.example.org/{z}/{x}/{y}.png.`);
  if (!["{z}", "{x}", "{y}"].every((part) => template.includes(part))) throw refuse("hold {z}, {x} and {y}");
  const [first, second] = [0, 1].map((n) => tileAddress(template, n, n, n));
  const [unknown] = first.match(/\{.*?\}/) ?? [];
  if (unknown) throw refuse(`have a value in place of ${quoted(unknown)}`);
  if (!/^https?:\/\//i.test(first) || !URL.canParse(first)) throw refuse("start with https:// or http:// and a host");
  const { origin, hostname, username, password } = new URL(first);
  if (username || password) throw refuse("hold no user name or password");
  if (!/^[a-z\d.-]+$/.test(hostname) || !second.startsWith(first.split("/", 3).join("/")))
    throw refuse("name one host");
  return { template, origin, credit: credit ?? `Map: ${hostname}` };
}
