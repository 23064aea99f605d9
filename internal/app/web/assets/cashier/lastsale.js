// The strip that keeps the last sale at hand, and its cancellation.
/** @import { LaneSale, Site } from "../shared/types.js" */
import { button, byId, el, onTap, part, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars } from "../shared/money.js";
import { printReceipt, saleReceipt } from "../shared/receipt.js";
import { asProblem, request } from "../shared/request.js";
import { isPaid, isPartial, outcomeWords, shopTime } from "../shared/words.js";
import { entered } from "./entry.js";

const dialog = byId("cancel", HTMLDialogElement);
let askedAbout = "";

/** @param {string} id */
export const cancelSale = (id) => request("POST", `/cashier/sales/${encodeURIComponent(id)}/cancel`, { by: entered().cashier });

/**
 * @param {LaneSale | null} sale
 * @param {Site} site
 * @param {() => void} showAgain
 */
export function showLastSale(sale, site, showAgain) {
  if (sale?.id !== askedAbout || sale.outcome === "cancelled") dialog.close();
  // Kept ready for the browser's own Print.
  redraw(part("receipt"), sale, () => (sale && sale.outcome !== "waiting" ? saleReceipt(sale, site) : [el("p", {}, "There is no finished sale to print.")]));
  redraw(part("last"), sale, () => {
    if (!sale) return [el("p", {}, "No sales yet")];
    if (sale.outcome === "waiting") return [el("p", {}, `Sale in progress${sale.order_id ? ` · ${sale.order_id}` : ""}`)];
    const summary = isPartial(sale)
      ? `Still owed ${dollars(sale.remaining)}`
      : `${outcomeWords[sale.outcome]} ${dollars(sale.requested)}`;
    return [
      button({ id: "show-last" }, showAgain,
        el("small", {}, ["Last sale", shopTime(sale.created_at, site, "clock"), sale.order_id].filter(Boolean).join(" · ")),
        el("span", {}, summary)),
      button({ id: "print" }, () => printReceipt(saleReceipt(sale, site)), icon("print"), "Receipt"),
      isPaid(sale) && sale.cancellable && button({ id: "cancel-last" }, () => ask(sale), icon("undo"), "Cancel sale"),
    ];
  });
}

/** @param {LaneSale} sale */
function ask(sale) {
  askedAbout = sale.id;
  setText(part("cancel-words"), `The customer gets ${dollars(sale.approved)} of FanCash back. This cannot be undone.`);
  setText(part("cancel-mistake"), "");
  dialog.showModal();
}

onTap(part("cancel-confirm"), async () => {
  try {
    await cancelSale(askedAbout);
    dialog.close();
  } catch (error) {
    setText(part("cancel-mistake"), asProblem(error).message);
  }
});
