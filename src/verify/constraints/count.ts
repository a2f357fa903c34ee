import { addRow, sumOf } from "../../proof/program.js";
import type { Claim } from "../claim.js";
import type { Count } from "../request.js";
import type { Constraint } from "./constraint.js";

/** The number of clusters lies in its range. */
export const count: Constraint = {
  check({ count: { least, most } }, { centers: { length } }, _, problems) {
    if (length >= least && length <= most) return;
    problems.add(`The number of clusters is ${length}, but it must be ${least === most ? "" : "at most "}${most}.`);
  },

  accepts(claim, clusters) {
    const { least, most } = countNearPoints(claim);
    return clusters >= least && clusters <= most;
  },

  addRows(claim, { program, clusters }) {
    const { least, most } = countNearPoints(claim);
    addRow(program, least, sumOf(clusters.map(({ open }) => open)), most);
  },
};

/** Unless a certificate names every point, a rival may have more clusters elsewhere. */
export function countNearPoints({ certificate, points, count }: Claim): Count {
  return certificate.points.length === points.indices.length ? count : { ...count, least: 0 };
}
