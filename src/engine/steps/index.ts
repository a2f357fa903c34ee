// The steps that workers run. Each is a function from files to files and a small report, and may be repeated.
import type { RunFolder } from "../folder.js";
import { Outage } from "../outage.js";
import { type Job, SETUP_FILE, type Setup } from "../setup.js";
import { label, measure, number } from "./label.js";
import { mend } from "./mend.js";
import { offer, spot } from "./offer.js";
import { partition, plan, tally } from "./partition.js";
import { detect, read, scan } from "./read.js";
import { solve } from "./solve.js";
import { witness } from "./witness.js";
import { write } from "./write.js";

const STEPS = {
  scan,
  detect,
  read,
  plan,
  partition,
  tally,
  solve,
  witness,
  spot,
  offer,
  mend,
  measure,
  number,
  label,
  write,
};

export type StepName = keyof typeof STEPS;
export type Arguments<Name extends StepName> = Parameters<(typeof STEPS)[Name]>[1];
export type Report<Name extends StepName> = Awaited<ReturnType<(typeof STEPS)[Name]>>;

/** Runs the step that `KEY.job` describes, and leaves its report in `KEY.done`, unless that is already there. */
export async function runJob(folder: RunFolder, key: string): Promise<void> {
  if (folder.isDone(key)) return;
  const { step, args } = folder.readJson<{ step: StepName; args: never }>(`${key}.job`);
  if (!Object.hasOwn(STEPS, step)) throw new Outage("A job names a step that this worker does not have.");
  let setup: Setup | undefined;
  const job: Job = {
    folder,
    key,
    get setup() {
      setup ??= folder.readJson<Setup>(SETUP_FILE);
      return setup;
    },
  };
  await folder.finish(key, await STEPS[step](job, args));
}
