// Anonymising tables of mixed columns: the loss beside a plain Mondrian, and the time beside numeric columns.
import { anonymizeAsync } from "quorate";
import { certaintyPenalties, mixedTable, mondrian, TABLES } from "../test/anonymize/tables.js";
import { membersOf, microdata, sum } from "../test/objective/helpers.js";
import { rounded, timed } from "./support/timing.mjs";

const RECORDS = 5000;

async function againstMondrian() {
  const rows = {};
  for (const name of Object.keys(TABLES)) {
    const records = mixedTable(name, RECORDS, 2);
    const penalty = (classes) => sum(certaintyPenalties(records, classes)) / records[0].length;
    for (const minSize of [5, 10]) {
      const { labels } = await anonymizeAsync(records, { minSize, aggregate: "range" });
      const [own, plain] = [membersOf(records, labels), mondrian(records, minSize)].map(penalty);
      rows[`${name}, ${RECORDS} × ${records[0].length}, k = ${minSize}`] = {
        "certainty penalty, %": rounded(own),
        "Mondrian's": rounded(plain),
        "ratio (target ≤ 0.8)": rounded(own / plain),
      };
    }
  }
  return rows;
}

async function againstNumbers() {
  const secondsFor = async (records, aggregate) =>
    (await timed(() => anonymizeAsync(records, { minSize: 5, aggregate }), 1)).seconds;
  const numeric = await secondsFor(microdata(1e6, 6), "mean");
  const records = mixedTable("patients", 1e6);
  const rows = {};
  for (const aggregate of ["mean", "range"]) {
    const seconds = await secondsFor(records, aggregate);
    rows[`1M × 6, k = 5, ${aggregate}`] = {
      "mixed, seconds": rounded(seconds),
      "numeric means": rounded(numeric),
      "ratio (target ≤ 3)": rounded(seconds / numeric),
    };
  }
  return rows;
}

export default async function () {
  console.table(await againstMondrian());
  console.table(await againstNumbers());
}
