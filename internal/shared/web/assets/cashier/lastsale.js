// The strip that shows the last paid sale, even after later sales were declined or withdrawn.
/** @import { Lane } from "../shared/types.js" */
import { button, el, part, redraw } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars } from "../shared/money.js";
import { drawReceipt, printReceipt } from "../shared/receipt.js";
import { isPaid, isPartial, outcomeWords, shopTime } from "../shared/words.js";
import { askToCancel, followSale } from "./cancel.js";
import { tillWords } from "./scenes.js";

/**
 * @param {Lane} lane
 * @param {() => void} showAgain
 */
export function showLastSale(lane, showAgain) {
  const { sale: newest, last_paid, status: { site }, cancel_needs_manager } = lane;
  const sale = newest?.outcome === "waiting" ? newest : (last_paid ?? newest);
  followSale(sale);
  // The receipt is always in the page, so that the browser's own Print command works too.
  redraw(part("receipt"), [sale, newest?.id], () => (sale && sale.outcome !== "waiting" ? drawReceipt(sale.receipt) : [el("p", {}, "There is no finished sale to print.")]));
  redraw(part("last"), [sale, newest?.id, cancel_needs_manager], () => {
    if (!sale) return [el("p", {}, "No sales yet")];
    if (sale.outcome === "waiting") return [el("p", {}, ["Sale in progress", tillWords(sale), sale.order_id].filter(Boolean).join(" · "))];
    const summary = isPartial(sale)
      ? `Still owed ${dollars(sale.remaining)}`
      : `${outcomeWords[sale.outcome]} ${dollars(sale.requested)}`;
    const which = tillWords(sale) || (sale.id === newest?.id ? "Last sale" : "Last paid");
    return [
      button({ id: "show-last" }, showAgain,
        el("small", {}, [which, shopTime(sale.created_at, site, "clock"), sale.order_id].filter(Boolean).join(" · ")),
        el("span", {}, summary)),
      button({ id: "print" }, () => printReceipt(drawReceipt(sale.receipt)), icon("print"), "Receipt"),
      isPaid(sale) && sale.cancellable && button({ id: "cancel-last" }, () => askToCancel(sale, lane), icon("undo"), "Cancel sale"),
    ];
  });
}
