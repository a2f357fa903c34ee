import type { Count } from "../../rule/count.js";
import { addRow, sumOf } from "../program.js";
import type { Condition, Scope } from "./condition.js";

/** Where the rest may be anything, it may hold all the clusters that are asked for, or none. */
export function clusterCount(count: Count, { rest }: Scope): Condition {
  const least = rest ? count.least - rest.clusters : 0;
  const most = count.most - (rest?.clusters ?? 0);
  return {
    tally: { least, most, of: (open) => open },
    addRows: ({ program, opens }) => addRow(program, least, sumOf(opens), most),
  };
}
