// One sale in full: its figures, its history, and what can be done about it.
/** @import { Sale } from "../shared/types.js" */
/** @import { Session } from "./types.js" */
/** @import { Amendment } from "./amend.js" */
import { button, byId, el, facts, part, redraw, setText } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { printReceipt } from "../shared/receipt.js";
import { asProblem } from "../shared/request.js";
import { isPaid } from "../shared/words.js";
import { amend, cancellation, closeAmendment, refund, resend, resolution, retry } from "./amend.js";
import { getReceipts, getSale, newestOnly, printSaleAtLane } from "./api.js";
import { concerns, laneWords, outcomeLabel, returnWords, settlementLabel } from "./labels.js";
import { logTime, status } from "./shop.js";
import { showSupportText } from "./support.js";
import { toast } from "./toast.js";

/** Only the latest trace ids are shown. A sale that is retried for days has a hundred. */
const mostTraces = 10;

const dialog = byId("sale", HTMLDialogElement);

let cancelWindowMs = 0;
let openID = "";
let onChange = () => {};

const load = newestOnly(show);

/**
 * @param {Session} session
 * @param {() => void} refresh
 */
export function wireSale(session, refresh) {
  cancelWindowMs = session.cancel_window_seconds * 1000;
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
 * Opens a sale, unless another dialog is open. That dialog's change would then seem to be about this sale.
 * @param {string} id
 */
export async function openSaleByID(id) {
  try {
    const sale = await getSale(id);
    if (document.querySelector("dialog[open]:not(#sale)")) toast(`Leave this dialog first, and show the receipt of ${id} again.`);
    else openSale(sale);
  } catch (error) {
    const { code, message } = asProblem(error);
    toast(code === "sale_not_found" ? `There is no sale ${id} here. The receipt names the lane that made it.` : message);
  }
}

export async function loadSale() {
  if (dialog.open) await load(getSale(openID));
}

/** @param {Sale} sale */
function show(sale) {
  if (sale.id !== openID) return;
  setText(part("sale-title"), `Sale ${sale.id}`);
  redraw(part("sale-body"), sale, () => details(sale));

  const offers = offersFor(sale);
  redraw(part("sale-actions"), [sale, offers.length], () => [
    sale.outcome !== "waiting" && button({ id: "print-sale" }, () => printReceiptOf(sale), "Receipt"),
    ...offers.map((offer) => button({ "data-amend": offer.route, class: offer === offers.at(-1) && !offer.risky ? "primary" : "" }, () => start(sale, offer), offer.name)),
  ]);
}

/**
 * What can be done about a sale.
 * @param {Sale} sale
 */
function offersFor(sale) {
  if (sale.reason?.code === "hub_away") return [refund(sale)];
  const hasCaptureID = sale.holds?.some((hold) => hold.capture_id) ?? false;
  const lacksCaptureID = !isZero(sale.captured) && !hasCaptureID;
  const age = Date.parse(status().time) - Date.parse(sale.decided_at ?? status().time);
  const canCancel = sale.outcome === "waiting" || (isPaid(sale) && sale.settlement !== "refunded" && age <= cancelWindowMs);
  const canRefund = !isZero(sale.refundable);
  return [
    canCancel && cancellation(sale),
    canRefund && refund(sale),
    sale.retryable && (sale.retry_resends_refunds ? resend(sale) : retry(sale)),
    (sale.needs_attention || sale.findings || lacksCaptureID) && resolution(sale, lacksCaptureID || !!sale.findings?.includes("captured")),
  ].flatMap((offer) => (offer ? [offer] : []));
}

/**
 * @param {Sale} sale
 * @param {number} [refundIndex] Prints the receipt of that refund, and not the sale's.
 */
async function printReceiptOf(sale, refundIndex) {
  setText(part("sale-result"), "");
  try {
    const receipts = await getReceipts(sale.id);
    const receipt = refundIndex === undefined ? receipts : receipts.refunds?.[refundIndex];
    const isSameRefund = refundIndex === undefined || receipts.refunds?.[refundIndex]?.key === sale.refunds?.[refundIndex]?.key;
    if (receipt && isSameRefund) await printReceipt(status(), receipt.lines, () => printSaleAtLane(sale.id, refundIndex));
    else setText(part("sale-result"), "The sale's refunds have just changed. Press Receipt again.");
  } catch (error) {
    setText(part("sale-result"), asProblem(error).message);
  }
}

/**
 * @param {Sale} sale
 * @param {Amendment} offer
 * @param {string} [news]
 */
function start(sale, offer, news) {
  setText(part("sale-result"), "");
  amend(sale, offer, {
    done(changed) {
      if (changed) {
        void load(Promise.resolve(changed));
        setText(part("sale-result"), offer.result(changed));
      }
      onChange();
    },
    outdated: () => askAgain(sale, offer),
  }, news);
}

/**
 * Says what has changed, and puts the same question about the sale as it is now, if that question still applies.
 * @param {Sale} shown
 * @param {Amendment} offer
 */
async function askAgain(shown, offer) {
  const sale = await getSale(shown.id);
  await load(Promise.resolve(sale));
  const news = `Nothing was done, because this sale has changed: ${changesSince(shown, sale)}.`;
  const sameOffer = offersFor(sale).find(({ name }) => name === offer.name);
  if (sameOffer) return start(sale, sameOffer, `${news} Do you still want this?`);
  closeAmendment();
  setText(part("sale-result"), news);
}

/**
 * The new steps that people took, or else the newest step.
 * @param {Sale} shown
 * @param {Sale} sale
 */
function changesSince(shown, sale) {
  const wasAway = shown.reason?.code === "hub_away";
  const isAway = sale.reason?.code === "hub_away";
  if (wasAway !== isAway) return isAway ? "the hub is away" : "the hub is back";
  const steps = sale.history.filter((step) => !shown.history.some(({ at, text }) => at === step.at && text === step.text));
  const byPeople = steps.filter(({ by, kind }) => by && kind !== "sync_asked");
  const told = byPeople.length > 0 ? byPeople : steps.slice(-1);
  return told.map(({ text, by, at }) => `${text} (${[by, logTime(at, "exact")].filter(Boolean).join(", ")})`).join("; ") || "see its history";
}

/** @param {Sale} sale */
function details(sale) {
  /** @param {string} amount */
  const ifAny = (amount) => !isZero(amount) && dollars(amount);
  /** @param {(string | false | undefined)[]} parts */
  const joined = (...parts) => parts.filter(Boolean).join(" · ");

  // Without its hub, a lane does not know the amounts of another lane's sale.
  const known = sale.reason?.code !== "hub_away";
  const support = facts([
    ["Customer", sale.fan_id],
    ...(sale.holds ?? []).flatMap((hold) => /** @type {[string, string | undefined][]} */ ([
      ["Reference", hold.reference], ["Hold", hold.auth_id], ["Capture", hold.capture_id],
    ])),
    ["Trace ids", sale.history.flatMap((step) => (step.trace_id ? [joined(step.trace_id, step.trace_time)] : [])).slice(-mostTraces).join(", ")],
  ]);
  return [
    sale.needs_attention && el("div", { class: "concerns" }, ...concerns(sale, { withEvidence: true }),
      button({ id: "support-one" }, () => showSupportText([sale]), "Text for Fanatics support")),
    el("div", {},
      el("dl", {}, ...facts([
        ["Outcome", outcomeLabel(sale)],
        ["Settlement", settlementLabel(sale)],
        ["Reason", sale.reason?.message],
        ["Made at", laneWords(sale)],
        ["Stand", sale.stand],
        ["Order id", sale.order_id],
        ["Cashier", sale.cashier],
        ["Till", sale.till],
        ["Requested", known && dollars(sale.requested)],
        ["Approved", known && dollars(sale.approved)],
        ["Captured", known && dollars(sale.captured)],
        ["Refunded", ifAny(sale.refunded)],
        ["Deducted", ifAny(sale.deducted)],
        ["Owed back", ifAny(sale.refunds_owed)],
        ["Pending", ifAny(sale.pending)],
        ["Unproven", ifAny(sale.unproven)],
        ["Uncollected", ifAny(sale.uncollected)],
        ["Balance left", sale.balance_after && dollars(sale.balance_after)],
      ])),
      sale.refunds && el("h3", {}, "Refunds"),
      sale.refunds && el("ul", { id: "refunds" }, ...sale.refunds.map((r, i) =>
        el("li", {},
          el("div", {}, joined(`${dollars(r.amount)} ${r.unverified ? "requested" : r.state}`, r.reason), el("small", {}, joined(logTime(r.created_at, "exact"), r.by, returnWords(r.lane, sale.lane))),
            r.unverified && el("small", {}, "A request, not a promise: the hub has not checked it yet."),
            r.balance_before && r.balance_after && el("small", {}, `Balance ${dollars(r.balance_before)} before, ${dollars(r.balance_after)} after`)),
          button({ "aria-label": `Receipt of the refund of ${dollars(r.amount)}` }, () => printReceiptOf(sale, i), "Receipt")))),
      support.length > 0 && el("h3", {}, "For Fanatics support"),
      support.length > 0 && el("dl", { class: "ids" }, ...support)),
    el("div", {},
      el("h3", {}, "History"),
      el("ol", { id: "history", class: "steps" }, ...sale.history.map((step) =>
        el("li", {}, step.text, el("small", {}, joined(logTime(step.at, "exact"), step.by)))))),
  ];
}
