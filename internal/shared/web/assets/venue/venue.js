// What a hub adds to the manager's page.
/** @import { Session } from "../manager/types.js" */
/** @import { Status } from "../shared/types.js" */
import { selectionEvents } from "../manager/selection.js";
import { daemon } from "../shared/daemon.js";
import { el, part } from "../shared/dom.js";
import { getLanes } from "./api.js";
import { board, showBoard } from "./board.js";
import { demoPanel } from "./demo.js";
import { showExposure } from "./exposure.js";
import { addFilters, suggestNames } from "./filters.js";
import { showOpenLane, wireLane } from "./lane.js";
import { takings, takingsView } from "./takings.js";

daemon.noun = "hub";
document.title = "FanCash venue";
document.head.append(el("link", { rel: "stylesheet", href: "/assets/venue/venue.css" }));
part("to-cashier").hidden = true;
part("shut").replaceChildren(el("h2", {}, "This page is shut"),
  el("p", {}, "This hub has no manager's PIN. To add a manager, run ", el("code", {}, "sudo fancash-hub staff add NAME"), " on the hub, and reload this page."));

/**
 * @param {Session} session
 * @param {() => void} changed
 */
export function start(session, changed) {
  part("attention").after(board);
  part("day").after(takings);
  addFilters();
  if (session.demo) part("attention").before(demoPanel(changed));
  wireLane(changed);
  selectionEvents.addEventListener("change", takingsView.restart);
}

/**
 * @param {Status} status
 * @param {boolean} changed
 */
export async function refresh({ venue }, changed) {
  void takingsView.refresh(changed);
  const { lanes } = await getLanes();
  if (!venue) return;
  showExposure(venue);
  showBoard(venue, lanes);
  showOpenLane(lanes);
  suggestNames(lanes);
}
