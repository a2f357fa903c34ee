/** The script of a report's page. */
import { element } from "./dom.js";
import { unpack } from "./unpack.js";
import { showReport } from "./viewer.js";

const app = document.getElementById("app") as HTMLElement;

unpack()
  .then((contents) => {
    app.replaceChildren();
    showReport(app, contents);
  })
  .catch((error) => app.append(element("p", { class: "fallback" }, `This report cannot be shown: ${error.message}`)));
