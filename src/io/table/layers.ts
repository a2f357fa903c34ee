// A file may hold several tables: sheets, layers, lists, or the files of an archive.
import { InputError } from "../../errors.js";
import { plainName } from "../columns/names.js";
import type { Reading } from "../types.js";
import { quoted, quotedList } from "../wording.js";

export interface Layers<T> {
  /** What messages call the file. */
  name: string;
  all: readonly T[];
  /** Those that a user may mean who names none; by default all. */
  likely?: readonly T[];
  noun?: "layer" | "sheet";
}

/** The layer with this name, exactly or in any letter case and spacing, or else at this position from 1. */
export function findLayer<T extends { name: string }>(all: readonly T[], wanted: string | number): T | undefined {
  return (
    all.find(({ name }) => name === wanted) ??
    all.find(({ name }) => typeof wanted === "string" && plainName(name) === plainName(wanted)) ??
    all[Number(wanted) - 1]
  );
}

/** The layer that was asked for, or else the only likely one. Among equals the user must choose. */
export function chooseLayer<T extends { name: string }>(
  { name, all, likely = all, noun = "layer" }: Layers<T>,
  { layer: wanted, onNotice, sideFile }: Pick<Reading, "layer" | "onNotice" | "sideFile">,
): T {
  const listed = (layers: readonly T[]): string => quotedList(layers.map((layer) => layer.name));
  if (all.length === 0) throw new InputError(`${name} is empty.`);
  if (wanted !== undefined) {
    const found = findLayer(all, wanted);
    if (found) return found;
    throw new InputError(`${name} has no ${noun} ${quoted(String(wanted))} (--${noun}). It has ${listed(all)}.`);
  }
  const candidates = likely.length > 0 ? likely : all;
  if (candidates.length > 1) {
    const advice = sideFile ? "Save the one that you mean as a file of its own" : `Choose one with --${noun} NAME`;
    throw new InputError(`${name} holds several tables: ${listed(candidates)}. ${advice}.`);
  }
  const [chosen] = candidates;
  const others = all.filter((layer) => layer !== chosen);
  if (others.length > 0) {
    const advice = sideFile ? "" : `; --${noun} picks one`;
    onNotice?.(`Read ${noun} ${quoted(chosen.name)} of ${name}. It also has ${listed(others)}${advice}.`);
  }
  return chosen;
}
