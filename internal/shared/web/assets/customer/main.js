// The display that faces the customer. It has no controls.
/** @import { Display } from "../shared/types.js" */
import { part, setText } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { showLanguages } from "../shared/language.js";
import { asProblem, request } from "../shared/request.js";
import { showStage } from "../shared/stage.js";
import { listenForScanner } from "../shared/wedge.js";
import { siteName } from "../shared/words.js";
import { lostScene, notReadScene, sceneOf } from "./scenes.js";

/** @type {Display | undefined} */
let shown;

/** @param {Display} display */
function show(display) {
  if (shown && shown.version !== display.version) return location.reload();
  const { languages } = display.site;
  if (languages && String(languages) !== String(shown?.site.languages)) {
    showLanguages(languages);
    document.body.classList.toggle("multilingual", languages.length > 1);
  }
  shown = display;
  setText(part("site"), siteName(display.site));
  showStage(sceneOf(display), display.camera);
}

/**
 * A keyboard-mode scanner types into the window that has the focus, which may be this one.
 * @param {string} code
 */
function scanned(code) {
  request("POST", "/cashier/scans", { code }).catch((error) => {
    // The stream brings every other refusal, and its next event clears this message.
    const problem = asProblem(error);
    if (problem.code === "unreachable" || problem.code === "stopping") showStage(notReadScene(), undefined);
  });
}

listenForScanner({ scanned });
follow("/customer/events", show, () => showStage(lostScene(), undefined));
