// The driver's hold on one run. The driver keeps no state of its own: a rerun asks for the same jobs, finds their
// reports in the folder, and so arrives where it was.
import { createHash } from "node:crypto";
import type { Progress } from "../types.js";
import type { RunFolder } from "./folder.js";
import type { Arguments, Report, StepName } from "./steps/index.js";

/** Has these jobs run, and says now and then how many are left. */
export type Execute = (keys: string[], onLeft: (count: number) => void) => Promise<void>;

export function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

export class Run {
  constructor(
    readonly folder: RunFolder,
    private readonly execute: Execute,
    readonly onProgress: (progress: Progress) => void,
  ) {}

  /** One job for each item. The reports are in the items' order, whoever finished first. */
  async all<Name extends StepName>(step: Name, items: readonly Arguments<Name>[]): Promise<Report<Name>[]> {
    const { folder } = this;
    const keys = items.map((args) => `${step}-${digest(args)}`);
    const missing = new Set<string>();
    for (const [i, key] of keys.entries()) {
      if (folder.isDone(key)) continue;
      await folder.writeJson(`${key}.job`, { step, args: items[i] });
      missing.add(key);
    }
    if (missing.size > 0) {
      const onLeft = (count: number) => this.onProgress({ stage: step, fraction: 1 - count / keys.length });
      onLeft(missing.size);
      await this.execute([...missing], onLeft);
    }
    return keys.map((key) => folder.reportOf(key));
  }

  async one<Name extends StepName>(step: Name, args: Arguments<Name>): Promise<Report<Name>> {
    return (await this.all(step, [args]))[0];
  }

  /** Stores the names of files that every job of a stage reads, and returns the name of that list. */
  async list(reports: readonly { file: string }[]): Promise<string> {
    const name = `list-${digest(filesOf(reports))}.json`;
    await this.folder.writeJson(name, filesOf(reports));
    return name;
  }

  /** Frees the disk of files whose readers have all finished. */
  discard(reports: readonly { file: string }[]): void {
    this.folder.remove(filesOf(reports));
  }
}

export function filesOf(reports: readonly { file: string }[]): string[] {
  return reports.map(({ file }) => file);
}
