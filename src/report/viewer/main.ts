/** The script of a report's page. */
import { element } from "./dom.js";
import { unpack } from "./unpack.js";
import { Viewer } from "./viewer.js";

const app = document.getElementById("app") as HTMLElement;

unpack()
  .then(({ report, rows, atlas }) => new Viewer(app, atlas).show(report, rows))
  .catch((error) => app.append(element("p", { class: "fallback" }, `This report cannot be shown: ${error.message}`)));
