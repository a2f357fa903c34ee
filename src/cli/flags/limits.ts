// The flags that limit the size and the number of clusters.
import { type Command, Option } from "commander";
import { CHECKS } from "../../api/options.js";
import type { Options } from "../../types.js";
import { shareOf } from "../../wording/numbers.js";
import { numberFlag } from "./groups.js";

const readCount = numberFlag({ ...CHECKS.clusters, allowed: "a whole number, 1 or more, or fewest or most" });

function readClusters(text: string): Options["clusters"] {
  return text === "fewest" || text === "most" ? text : readCount(text);
}

// A bare 5 is far more likely to mean 5% than 500%, so it is not guessed at.
const readShare = numberFlag({
  allowed: "a share below 1 such as 0.05, or a percentage such as 5%",
  test: (value) => CHECKS.balance.test(value) && (value as number) < 1,
});

function readBalance(text: string): number {
  return CHECKS.balance.test(text) ? shareOf(text) : readShare(text);
}

type Declare = (flags: string, description: string, read: (text: string) => unknown) => Option;

const single: Declare = (flags, description, read) => new Option(`${flags} <n>`, description).argParser(read);

/** `declare` makes the flags of which `quorate sweep` takes a list. */
export function addLimitFlags(command: Command, declare = single): Command {
  return command
    .optionsGroup("Clusters:")
    .addOption(declare("-m, --min-size", "the least count, or total weight, of a cluster", numberFlag(CHECKS.minSize)))
    .addOption(declare("-k, --clusters", "exactly this many clusters; or fewest, or most", readClusters))
    .addOption(declare("--max-clusters", "at most this many clusters", numberFlag(CHECKS.maxClusters)))
    .option("--max-size <n>", "the greatest count, or total weight, of a cluster", numberFlag(CHECKS.maxSize))
    .option("--balance <share>", "with --clusters: keep sizes this near the average, such as 5%", readBalance);
}
