// One lane in full, and what can be done about it.
/** @import { Lane } from "./types.js" */
import { logTime, status } from "../manager/shop.js";
import { toast } from "../manager/toast.js";
import { warningTitles } from "../shared/declared.js";
import { button, el, facts, part, redraw } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { asProblem } from "../shared/request.js";
import { counted } from "../shared/words.js";
import { previewRetirement, retire, revoke } from "./api.js";
import { ask, actionEvents } from "./ask.js";

export const laneField = el("input", { name: "lane", type: "text", maxlength: "200", autocomplete: "off", spellcheck: "false" });

const body = el("div", { class: "stack" });
const dialog = el("dialog", { id: "lane", "aria-label": "Lane" }, body);
let openName = "";

/** @type {Record<string, string>} */
const cameraNames = { working: "camera on", lost: "camera lost", off: "no camera", starting: "camera starting" };
const stateNames = { retired: "Retired", revoked: "Revoked", left: "Has left" };

/** @param {Lane} lane */
export function headline({ state, trouble, warnings, behind }) {
  if (state !== "active") return stateNames[state];
  const worst = warnings.filter(({ severity }) => severity === trouble);
  // In an outage every lane is offline, so another warning of the same severity says more about this lane.
  const code = (worst.find((warning) => warning.code !== "link_down") ?? worst[0])?.code;
  if (!code) return behind ? "Catching up" : "OK";
  return warningTitles[code] ?? code.replaceAll("_", " "); // a newer lane may send a code that is not declared here
}

/** @param {Lane} lane */
export function linkWords({ link, silent, state }) {
  const inContact = state === "active" && !silent;
  if (link === "up") return inContact ? "Online" : "Was online";
  if (link === "down") return inContact ? "Offline" : "Was offline";
  return "Link unknown";
}
/** @param {Lane} lane */
export const cameraWords = ({ camera }) => cameraNames[camera] ?? "camera unknown";
/** @param {Lane} lane */
export function queueWords({ queue, state }) {
  if (state === "retired") return "Hub took its queue";
  return queue.queued > 0 ? `${queue.queued} queued: ${dollars(queue.queued_amount)}` : "Nothing queued";
}
/** @param {Lane} lane */
export function contactWords({ last_contact, silent, state }) {
  const minutes = Math.max(1, Math.round((Date.parse(status().time) - Date.parse(last_contact)) / 60_000));
  if (state === "active" && !silent) return "In contact";
  if (minutes < 60) return `Heard ${minutes} min ago`;
  return minutes < 48 * 60 ? `Heard ${Math.round(minutes / 60)} h ago` : `Heard ${Math.round(minutes / (24 * 60))} days ago`;
}

/** @param {() => void} changed */
export function wireLane(changed) {
  document.body.append(dialog);
  actionEvents.addEventListener("done", changed);
}

/** @param {string} name */
export function selectLane(name) {
  laneField.value = name;
  laneField.dispatchEvent(new Event("input", { bubbles: true }));
  part("filters").scrollIntoView();
}

/**
 * @param {string} name
 * @param {Lane[]} lanes
 */
export function openLane(name, lanes) {
  openName = name;
  showOpenLane(lanes);
  dialog.showModal();
}

/** @param {Lane[]} lanes */
export function showOpenLane(lanes) {
  const lane = lanes.find(({ lane }) => lane === openName);
  if (!lane) return;
  redraw(body, lane, () => [
    el("h2", {}, `Lane ${lane.lane}: ${headline(lane)}`),
    ...lane.warnings.map(({ message, severity }) => el("p", { "data-look": severity }, message)),
    el("dl", {}, ...facts([
      ["Fanatics", linkWords(lane)], ["Camera", lane.camera], ["Queue", queueWords(lane)], ["Version", lane.version], ["Last contact", logTime(lane.last_contact, "exact")],
    ])),
    el("div", { class: "choices" },
      button({}, () => dialog.close(), "Back"),
      (lane.state === "active" || lane.state === "retired") && button({ id: "revoke" }, () => askToRevoke(lane.lane), "Revoke"),
      (lane.silent || lane.state === "revoked") && button({ id: "retire" }, () => askToRetire(lane.lane).catch((error) => toast(asProblem(error).message)), "Retire"),
      button({ id: "lane-sales", class: "primary" }, () => showSalesOf(lane.lane), "Its sales")),
  ]);
}

/** @param {string} name */
function showSalesOf(name) {
  dialog.close();
  selectLane(name);
}

/** @param {string} name */
const askToRevoke = (name) => ask(`Revoke lane ${name}?`, "Revoke", () => revoke(name),
  el("p", {}, "For a lane that is stolen or not to be trusted. The hub takes nothing more from it, until a technician joins it again."));

/** @param {string} name */
async function askToRetire(name) {
  const { lane, sales, reserved } = await previewRetirement(name);
  ask(`Retire lane ${name}?`, "Retire", () => retire(name),
    el("p", {}, `The hub takes over ${counted(sales.length, "unsettled sale")}. It last heard the lane at ${logTime(lane.last_contact, "exact")}, ` +
      "and knows of no cancellation after that: ask the cashier first."),
    sales.length > 0 && el("dl", {}, ...facts(sales.map((sale) => [`${logTime(sale.created_at)} · ${sale.order_id ?? sale.id}`, dollars(sale.pending)]))),
    !isZero(reserved) && el("p", {}, `It had also reserved ${dollars(reserved)} for sales that never arrived. The hub cannot collect those.`));
}
