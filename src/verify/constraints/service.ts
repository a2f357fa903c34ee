import { addRow, sumOf, type Term } from "../../proof/program.js";
import { say } from "../../wording/phrase.js";
import { mayLeaveOut } from "../claim.js";
import { PARTS, partsWithin } from "../layout.js";
import type { Constraint } from "./constraint.js";

/** Few enough points are left out, and the others are within reach of their centers. */
export const service: Constraint = {
  check({ options: { maxRadius }, distances, outliers }, _, measured, problems) {
    if (measured.leftOut.length > outliers) {
      problems.add(`The number of points left out is ${measured.leftOut.length}, but at most ${outliers} may be.`);
    }
    const limit = maxRadius === undefined ? Infinity : maxRadius + distances.slack(maxRadius);
    measured.distances.forEach((distance, point) => {
      if (distance === Infinity) problems.add(say`The center of ${{ point }} cannot reach it.`);
      else if (distance > limit)
        problems.add(say`The center of ${{ point }} is ${distance} away, beyond ${String(maxRadius)}.`);
    });
  },

  accepts: (claim, _, leftOut) => mayLeaveOut(claim, leftOut),

  addRows({ request, certificate, outliers, spareWeight }, { program, outs }) {
    addRow(program, 0, sumOf(outs), outliers);
    if (spareWeight === Infinity) return;
    const [{ amountOf }] = request.demands;
    const terms = certificate.points.map((point, i): Term => [outs[i], partsWithin(amountOf(point), spareWeight)]);
    addRow(program, 0, terms, PARTS);
  },

  ruleOut(claim, { program, outs }, isOne) {
    const leftOut = claim.certificate.points.filter((_, i) => isOne(outs[i]));
    if (!mayLeaveOut(claim, leftOut)) addRow(program, 0, sumOf(outs.filter(isOne)), leftOut.length - 1);
  },
};
