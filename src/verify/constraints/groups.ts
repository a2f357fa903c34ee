import { say } from "../../wording/phrase.js";
import type { Constraint } from "./constraint.js";

/** Clusters never mix groups. */
export const groups: Constraint = {
  check({ options: { groups: keys } }, { labels }, _, problems) {
    const groupOf: unknown[] = [];
    for (let point = 0; keys && point < labels.length; point++) {
      if (labels[point] < 0) continue;
      groupOf[labels[point]] ??= keys[point];
      if (groupOf[labels[point]] === keys[point]) continue;
      problems.add(say`The group of ${{ point }} is not that of the others in ${{ cluster: labels[point] }}.`);
    }
  },
};
