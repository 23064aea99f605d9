// One machine in full, and what can be done about it.
/** @import { Lane } from "./types.js" */
import { logTime } from "../manager/shop.js";
import { toast } from "../manager/toast.js";
import { button, el, facts, redraw } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { asProblem } from "../shared/request.js";
import { counted } from "../shared/words.js";
import { assign, previewRetirement, retire, revoke } from "./api.js";
import { ask, actionEvents } from "./ask.js";
import { selectOnly } from "./filters.js";
import { headline, linkWords, queueWords, retireAdvice, settingsWords, versionWords } from "./words.js";

const body = el("div", { class: "stack" });
const dialog = el("dialog", { id: "lane", "aria-label": "Lane" }, body);
let openID = "";
/** @type {Lane[]} */
let lanes = [];

/** @param {() => void} changed */
export function wireLane(changed) {
  document.body.append(dialog);
  actionEvents.addEventListener("done", changed);
}

/** @param {string} id The machine's. */
export function openLane(id) {
  openID = id;
  dialog.showModal();
  showOpenLane(lanes);
}

/** @param {Lane[]} latest */
export function showOpenLane(latest) {
  lanes = latest;
  const lane = lanes.find(({ id }) => id === openID);
  if (!lane) return dialog.close(); // a machine leaves the board once it is retired and has a successor
  const isActive = lane.state === "active";
  const mayRetire = lane.silent || lane.closed || lane.awaits_retire || lane.state === "revoked";
  redraw(body, lane, () => [
    el("h2", {}, `Lane ${lane.lane}: ${headline(lane)}`),
    ...lane.warnings.map(({ message, severity }) => el("p", { "data-look": severity }, message)),
    lane.awaits_retire && el("p", { "data-look": "notice" }, retireAdvice),
    el("dl", {}, ...facts([
      ["Stand", lane.stand], ["Fanatics", !lane.closed && linkWords(lane)], ["Camera", lane.camera], ["Queue", queueWords(lane)],
      ["Version", versionWords(lane)], ["Set-up", isActive && settingsWords(lane)], ["Last contact", logTime(lane.last_contact, "exact")], ["Machine", lane.id],
    ])),
    el("div", { class: "choices" },
      button({}, () => dialog.close(), "Back"),
      isActive && button({ id: "assign" }, () => askForStand(lane), "Stand"),
      (isActive || lane.state === "retired") && button({ id: "revoke" }, () => askToRevoke(lane), "Revoke"),
      mayRetire && button({ id: "retire" }, () => askToRetire(lane).catch((error) => toast(asProblem(error).message)), "Retire"),
      button({ id: "lane-sales", class: "primary" }, () => showSalesOf(lane), "Its sales")),
  ]);
}

/** @param {Lane} lane */
function showSalesOf({ lane }) {
  dialog.close();
  selectOnly("lane", lane);
}

/** @param {Lane} lane */
function askForStand({ lane, id, stand }) {
  const field = el("input", { id: "new-stand", type: "text", maxlength: "200", autocomplete: "off", list: "stand-names", value: stand });
  ask(`Move lane ${lane}?`, "Move", () => assign(id, field.value.trim()),
    el("label", { class: "field" }, el("span", {}, "Stand, or empty for none"), field),
    el("p", {}, "Its sales count for that stand from now on. Earlier sales keep theirs."));
}

/** @param {Lane} lane */
const askToRevoke = ({ lane, id }) => ask(`Revoke lane ${lane} (machine ${id})?`, "Revoke", () => revoke(id),
  el("p", {}, "For a lane that is stolen or not to be trusted. The hub takes nothing more from it, until a technician joins it again."));

/** @param {Lane} machine */
async function askToRetire({ id }) {
  const { lane, sales, reserved } = await previewRetirement(id);
  ask(`Retire lane ${lane.lane} (machine ${id})?`, "Retire", () => retire(id),
    lane.state === "left" && el("p", {}, "This machine has left the hub, which knows of no refund that it has made since. Check its log if you still can."),
    el("p", {}, `The hub takes over ${counted(sales.length, "unsettled sale")}. It last heard the lane at ${logTime(lane.last_contact, "exact")}, ` +
      "and knows of no cancellation after that: ask the cashier first."),
    sales.length > 0 && el("dl", {}, ...facts(sales.map((sale) => [`${logTime(sale.created_at)} · ${sale.order_id ?? sale.id}`, dollars(sale.pending)]))),
    !isZero(reserved) && el("p", {}, `It had also reserved ${dollars(reserved)} for sales that never arrived. The hub cannot collect those.`));
}
