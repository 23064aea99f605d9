// The demo's panel. Outside the demo it stays hidden, and its routes do not exist.
/** @import { Demo } from "../shared/types.js" */
import { part, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";

let networkUp = true;

/** @param {(path: string, body: object) => void} post */
export function wireDemo(post) {
  for (const phone of part("demo").querySelectorAll("[data-phone]")) {
    phone.addEventListener("click", () => post("/demo/phone", { kind: phone.getAttribute("data-phone") }));
  }
  part("network").addEventListener("click", () => post("/demo/network", { up: !networkUp }));
}

/** @param {Demo | null} demo */
export function showDemo(demo) {
  part("demo").hidden = !demo;
  if (!demo) return;
  networkUp = demo.network_up;
  redraw(part("network"), networkUp, () => [icon("plug"), networkUp ? "Pull the network" : "Restore the network"]);
  setText(part("demo-pin"), `PIN ${demo.pin}`);
}
