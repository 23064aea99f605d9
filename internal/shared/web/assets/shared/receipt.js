// Receipts, for a page that links receipt.css. While the page holds one, it is all that prints.
/** @import { Child } from "./dom.js" */
/** @import { Refund, SaleFacts, Site } from "./types.js" */
import { el, facts, fill } from "./dom.js";
import { dollars, isZero } from "./money.js";
import { isPaid, isPartial, outcomeWords, shopTime, siteName } from "./words.js";

/** @type {Record<Refund["state"], string>} */
const refundWords = { paid: "Refunded", pending: "Refund on its way", refused: "Not refunded", unknown: "Refund not confirmed", deducted: "Taken off" };

/**
 * @param {SaleFacts} sale
 * @param {Site} site
 */
export function saleReceipt(sale, site) {
  const untouched = isPaid(sale) && !sale.refunds?.length; // after a refund, balance_after is out of date
  return receipt(sale, site, "FanCash receipt", [["Date", shopTime(sale.created_at, site, "full")], ["Cashier", sale.cashier]],
    el("dl", {}, ...facts([
      ["Amount", dollars(sale.requested)],
      ["Paid with FanCash", dollars(isPaid(sale) || !isZero(sale.refunded) ? sale.approved : "0.00")],
      ...givenBack(sale),
      ["FanCash left", untouched && sale.balance_after && dollars(sale.balance_after)],
    ])),
    isPartial(sale) && el("dl", { class: "owed" }, ...facts([["Still owed", dollars(sale.remaining)]])),
    el("h3", {}, isPartial(sale) ? `${outcomeWords[sale.outcome]} in part` : outcomeWords[sale.outcome]),
    sale.outcome === "accepted_offline" && sale.settlement === "pending" && el("p", {}, "This amount will be taken from your FanCash later."),
    sale.outcome === "cancelled" && sale.settlement === "pending" && el("p", {}, "Anything that was taken is on its way back."));
}

/**
 * A line for each refund, so that a cancellation shows only what it gave back itself.
 * @param {SaleFacts} sale
 * @returns {[string, Child][]}
 */
function givenBack({ refunds = [], outcome }) {
  const due = refunds.filter(({ state }) => state !== "refused");
  return due.map(({ state, amount }, i) => [
    outcome === "cancelled" && i < due.length - 1 && state === "paid" ? "Refunded earlier" : refundWords[state], dollars(amount)]);
}

/**
 * @param {SaleFacts} sale
 * @param {Refund} refund
 * @param {Site} site
 */
export function refundReceipt(sale, refund, site) {
  return receipt(sale, site, "FanCash refund", [["Date", shopTime(refund.created_at, site, "full")], ["By", refund.by]],
    el("dl", {}, ...facts([["Sold on", shopTime(sale.created_at, site, "full")], ["Paid with FanCash", dollars(sale.approved)]])),
    el("dl", { class: "owed" }, ...facts([["Refund", dollars(refund.amount)]])),
    el("h3", {}, refundWords[refund.state]));
}

/**
 * @param {SaleFacts} sale
 * @param {Site} site
 * @param {string} title
 * @param {[string, Child][]} whenAndWho
 * @param {Child[]} body
 * @returns {Child[]}
 */
function receipt(sale, site, title, whenAndWho, ...body) {
  return [
    el("h2", {}, siteName(site)),
    el("p", {}, title),
    el("dl", {}, ...facts([...whenAndWho, ["Shop", site.id], ["Lane", site.lane ?? sale.lane], ["Order", sale.order_id], ["Sale", sale.id]])),
    ...body,
    el("img", { src: `/assets/receipt-code.svg?sale=${encodeURIComponent(sale.id)}`, alt: "QR code of the sale's id" }),
    el("p", {}, "Customer's copy"),
  ];
}

/**
 * Prints on an 80 mm roll. A page without a #receipt element gets a temporary one.
 * @param {Child[]} content
 */
export async function printReceipt(content) {
  let paper = document.getElementById("receipt");
  if (!paper) {
    const temporary = el("article", { id: "receipt" });
    document.body.append(temporary);
    addEventListener("afterprint", () => temporary.remove(), { once: true });
    paper = temporary;
  }
  fill(paper, ...content);
  // If the daemon is gone, the receipt prints without its QR code.
  await Promise.all([...paper.querySelectorAll("img")].map((code) => code.decode().catch(() => code.remove())));
  print();
}
