// The last sale's receipt, which is all that the page prints.
/** @import { LaneSale, Site } from "../shared/types.js" */
import { el, facts, part, redraw } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { outcomeWords, shopTime, siteName } from "../shared/words.js";
import { isPaid, isPartial } from "./scenes.js";

/**
 * @param {LaneSale | null} sale
 * @param {Site} site
 */
export function prepareReceipt(sale, site) {
  redraw(part("receipt"), sale, () => {
    if (!sale || sale.outcome === "waiting") return [el("p", {}, "There is no finished sale to print.")];
    return [
      el("h2", {}, siteName(site)),
      el("p", {}, "FanCash receipt"),
      el("dl", {}, ...facts([
        ["Date", shopTime(sale.created_at, site, "full")],
        ["Shop", site.id],
        ["Lane", site.lane],
        ["Cashier", sale.cashier],
        ["Order", sale.order_id],
        ["Sale", sale.id],
      ])),
      el("dl", {}, ...facts([
        ["Amount", dollars(sale.requested)],
        ["Paid with FanCash", dollars(isPaid(sale) ? sale.approved : "0.00")],
        ["Refunded", !isZero(sale.refunded) && dollars(sale.refunded)],
      ])),
      isPartial(sale) && el("dl", { class: "owed" }, ...facts([["Still owed", dollars(sale.remaining)]])),
      el("h3", {}, isPartial(sale) ? `${outcomeWords[sale.outcome]} in part` : outcomeWords[sale.outcome]),
      sale.outcome === "accepted_offline" && sale.settlement === "pending" && el("p", {}, "This amount will be taken from your FanCash later."),
      el("p", {}, "Customer's copy"),
    ];
  });
}
