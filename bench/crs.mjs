// Every coordinate system that we ship, by its code and as three dialects of text without the code, against GDAL.
// It needs GDAL's Python bindings, and takes about a quarter of an hour.
import { shippedSystems, survey, TOLERATED_METRES } from "./support/crs-survey.mjs";

const OUTCOMES = ["within", "refused", "notice", "unjudged", "wrong"];

export default function () {
  const systems = shippedSystems();
  const rows = survey(systems);
  const counts = {};
  for (const { form, outcome } of rows) {
    counts[form] ??= Object.fromEntries(OUTCOMES.map((name) => [name, 0]));
    counts[form][outcome]++;
  }
  console.log(`${systems.length} systems`);
  console.table(counts);
  const unjudged = new Set(rows.filter(({ outcome }) => outcome === "unjudged").map(({ code }) => code));
  console.log(`Placed here, and not by GDAL: ${[...unjudged].join(", ")}.`);
  for (const { code, form, metres } of rows.filter(({ outcome }) => outcome === "wrong")) {
    console.log(`${code} (${form}) is ${Math.round(metres)} m off.`);
  }
  console.log(`Target: no text is wrong, which is over ${TOLERATED_METRES} m from GDAL with no refusal or notice.`);
  console.log("By code, three withdrawn systems differ, because Esri's dataset and GDAL's define them differently.");
}
