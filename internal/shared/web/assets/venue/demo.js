// The demo's switches.
/** @import { Panel } from "./types.js" */
import { toast } from "../manager/toast.js";
import { button, el, fill } from "../shared/dom.js";
import { asProblem } from "../shared/request.js";
import { panel } from "./api.js";

/** @param {() => void} changed */
export function demoPanel(changed) {
  const element = el("section", { id: "demo", class: "card", "aria-label": "Demo" });

  /**
   * @param {Panel} [wanted]
   * @param {string} [words]
   */
  const set = (wanted, words) => panel(wanted).then((now) => {
    draw(now);
    if (words) toast(words);
    if (wanted) changed();
  }, (error) => toast(asProblem(error).message));

  /** @param {Panel} now */
  function draw(now) {
    const next = String(now.dead.length + 1);
    fill(element, el("h2", {}, "Demo"),
      button({ id: "demo-internet", class: now.internet_up ? "" : "danger" }, () => set({ ...now, internet_up: !now.internet_up }),
        now.internet_up ? "Cut the internet" : "Restore the internet"),
      button({ id: "demo-hub", class: now.hub_up ? "" : "danger" },
        () => set({ ...now, hub_up: !now.hub_up }, now.hub_up ? "The lanes sell on alone. After 30 seconds the hub calls them silent." : ""),
        now.hub_up ? "Cut the hub" : "Restore the hub"),
      button({ id: "demo-kill" }, () => set({ ...now, dead: [...now.dead, next] }, `Lane ${next} is dead. After 30 seconds the hub calls it silent; then tap it to retire it.`),
        `Kill lane ${next}`),
      now.dead.length > 0 && button({ id: "demo-revive", class: "danger" }, () => set({ ...now, dead: [] }), "Revive the dead"));
  }

  void set();
  return element;
}
