// One sale in full: its figures, its history, and what can be done about it.
/** @import { Sale, Session, Status } from "../shared/types.js" */
/** @import { Amendment } from "./amend.js" */
import { button, byId, el, facts, part, redraw, setText } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { shopTime } from "../shared/words.js";
import { amend, cancellation, refund, resolution } from "./amend.js";
import { getSale, newestOnly } from "./api.js";
import { concerns, outcomeLabel, settlementLabel } from "./labels.js";

const dialog = byId("sale", HTMLDialogElement);

/** @type {{ status: Status, session: Session } | undefined} */
let kiosk;
let openID = "";
let onChange = () => {};

const load = newestOnly(show);

/** @param {() => void} refresh */
export function wireSale(refresh) {
  onChange = refresh;
}

/** @param {Sale} sale */
export function openSale(sale) {
  openID = sale.id;
  setText(part("sale-result"), "");
  show(sale);
  dialog.showModal();
  part("sale-body").scrollTop = 0;
}

/**
 * @param {Status} status
 * @param {Session} session
 */
export async function loadSale(status, session) {
  kiosk = { status, session };
  if (dialog.open) await load(getSale(openID));
}

/** @param {Sale} sale */
function show(sale) {
  if (!kiosk || sale.id !== openID) return;
  const { status, session } = kiosk;
  setText(part("sale-title"), `Sale ${sale.id}`);
  redraw(part("sale-body"), sale, () => details(sale, status));

  const hasCaptureID = sale.holds?.some((hold) => hold.capture_id) ?? false;
  const lacksCaptureID = !isZero(sale.captured) && !hasCaptureID;
  const age = Date.parse(status.time) - Date.parse(sale.decided_at ?? status.time);
  const owed = sale.outcome === "approved" || sale.outcome === "accepted_offline";
  const offers = [
    (sale.outcome === "waiting" || (owed && sale.settlement !== "refunded" && age <= session.cancel_window_seconds * 1000)) && cancellation(sale),
    hasCaptureID && !isZero(sale.refundable) && refund(sale),
    (sale.needs_attention || sale.findings || lacksCaptureID) && resolution(sale, lacksCaptureID || !!sale.findings?.includes("captured")),
  ].flatMap((offer) => (offer ? [offer] : []));
  redraw(part("sale-actions"), [sale, offers.length], () =>
    offers.map((offer) => button({ "data-amend": offer.route, class: offer.route === "cancel" ? "" : "primary" }, () => start(sale, offer), offer.name)));
}

/**
 * @param {Sale} sale
 * @param {Amendment} offer
 */
function start(sale, offer) {
  setText(part("sale-result"), "");
  amend(sale, offer, (changed) => {
    if (changed) {
      void load(Promise.resolve(changed));
      setText(part("sale-result"), offer.result(changed));
    }
    onChange();
  });
}

/**
 * @param {Sale} sale
 * @param {Status} status
 */
function details(sale, { site }) {
  /** @param {string} amount */
  const ifAny = (amount) => !isZero(amount) && dollars(amount);
  /** @param {(string | false | undefined)[]} parts */
  const joined = (...parts) => parts.filter(Boolean).join(" · ");

  const support = facts([
    ["Customer", sale.fan_id],
    ...(sale.holds ?? []).flatMap((hold) => /** @type {[string, string | undefined][]} */ ([
      ["Reference", hold.reference], ["Hold", hold.auth_id], ["Capture", hold.capture_id],
    ])),
    ["Trace ids", sale.trace_ids?.join(", ")],
  ]);
  return [
    sale.needs_attention && el("div", { class: "concerns" }, ...concerns(sale)),
    el("div", {},
      el("dl", {}, ...facts([
        ["Outcome", outcomeLabel(sale)],
        ["Settlement", settlementLabel(sale)],
        ["Reason", sale.reason?.message],
        ["Order id", sale.order_id],
        ["Cashier", sale.cashier],
        ["Requested", dollars(sale.requested)],
        ["Approved", dollars(sale.approved)],
        ["Captured", dollars(sale.captured)],
        ["Refunded", ifAny(sale.refunded)],
        ["Pending", ifAny(sale.pending)],
        ["Unproven", ifAny(sale.unproven)],
        ["Uncollected", ifAny(sale.uncollected)],
      ])),
      sale.refunds && el("h3", {}, "Refunds"),
      sale.refunds && el("ul", { class: "steps" }, ...sale.refunds.map((r) =>
        el("li", {}, joined(`${dollars(r.amount)} ${r.state}`, r.reason), el("small", {}, joined(shopTime(r.created_at, site, "exact"), r.by))))),
      support.length > 0 && el("h3", {}, "For Fanatics support"),
      support.length > 0 && el("dl", { class: "ids" }, ...support)),
    el("div", {},
      el("h3", {}, "History"),
      el("ol", { id: "history", class: "steps" }, ...sale.history.map((step) =>
        el("li", {}, step.text, el("small", {}, joined(shopTime(step.at, site, "exact"), step.by)))))),
  ];
}
