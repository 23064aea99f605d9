// The display that faces the customer. It sends nothing.
/** @import { Display } from "../shared/types.js" */
import { part, setText } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { showStage } from "../shared/stage.js";
import { listenForScanner } from "../shared/wedge.js";
import { siteName } from "../shared/words.js";
import { lost, sceneOf } from "./scenes.js";

let version = "";

/** @param {Display} display */
function show(display) {
  if (version && version !== display.version) return location.reload();
  version = display.version;
  setText(part("site"), siteName(display.site));
  showStage(sceneOf(display), display.camera);
}

// A scanner's keys come here only if this window has the focus. The next event clears the message.
listenForScanner({ scanned: () => showStage({ name: "notice", icon: "alert", title: "Not read", advice: "The cashier must tap their screen, and scan again." }, undefined) });
follow("/customer/events", show, () => showStage(lost, undefined));
