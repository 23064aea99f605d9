// The demo's switches, and the alerts that its hub has sent.
/** @import { Panel, Switches } from "./types.js" */
import { toast } from "../manager/toast.js";
import { button, el, redraw } from "../shared/dom.js";
import { asProblem } from "../shared/request.js";
import { panel } from "./api.js";

const refreshMs = 3000;

/** @param {() => void} changed */
export function demoPanel(changed) {
  const element = el("section", { id: "demo", class: "card", "aria-label": "Demo" });

  /**
   * @param {Switches} wanted
   * @param {string} [words]
   */
  const set = (wanted, words) => panel(wanted).then((now) => {
    draw(now);
    if (words) toast(words);
    changed();
  }, (error) => toast(asProblem(error).message));

  /** @param {Panel} shown */
  function draw(shown) {
    const { running: [next], alerts, ...now } = shown;
    redraw(element, shown, () => [
      el("h2", {}, "Demo"),
      button({ id: "demo-internet", class: now.internet_up ? "" : "danger" }, () => set({ ...now, internet_up: !now.internet_up }),
        now.internet_up ? "Cut the internet" : "Restore the internet"),
      button({ id: "demo-hub", class: now.hub_up ? "" : "danger" },
        () => set({ ...now, hub_up: !now.hub_up }, now.hub_up ? "The lanes sell on alone. After 30 seconds the hub calls them silent." : ""),
        now.hub_up ? "Cut the hub" : "Restore the hub"),
      next && button({ id: "demo-kill" },
        () => set({ ...now, dead: [...now.dead, next] }, `Lane ${next} is dead. After 30 seconds the hub calls it silent; then tap it to retire it.`),
        `Kill lane ${next}`),
      now.dead.length > 0 && button({ id: "demo-revive", class: "danger" }, () => set({ ...now, dead: [] }), "Revive the dead"),
      ...alerts.map(({ text }) => el("p", { class: "muted demo-alert" }, el("strong", {}, "Sent to the webhook: "), text)),
    ]);
  }

  async function keepFresh() {
    await panel().then(draw, asProblem); // the page has its own message for a hub that does not answer
    setTimeout(keepFresh, refreshMs);
  }

  void keepFresh();
  return element;
}
