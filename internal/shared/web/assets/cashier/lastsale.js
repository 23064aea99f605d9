// The strip that shows the last paid sale, even after later sales were declined or withdrawn.
/** @import { Lane, LaneSale } from "../shared/types.js" */
import { button, el, part, redraw } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { mainLanguage, say, sayReason } from "../shared/language.js";
import { dollars } from "../shared/money.js";
import { drawReceipt, printReceipt } from "../shared/receipt.js";
import { asProblem, request } from "../shared/request.js";
import { isPaid, isPartial, shopTime } from "../shared/words.js";
import { askToCancel, followSale } from "./cancel.js";
import { showMistake } from "./entry.js";
import { tillWords } from "./scenes.js";

/** True until the daemon answers, so that taps on a slow printer's button print one receipt. */
let printing = false;

/**
 * @param {LaneSale} sale
 * @param {Lane} lane
 */
export async function printSale({ id, receipt }, { status }) {
  if (printing) return;
  printing = true;
  showMistake("");
  try {
    await printReceipt(status, receipt, () => request("POST", `/cashier/sales/${encodeURIComponent(id)}/print`));
  } catch (error) {
    showMistake(sayReason(asProblem(error)));
  } finally {
    printing = false;
  }
}

/**
 * @param {Lane} lane
 * @param {() => void} showAgain
 */
export function showLastSale(lane, showAgain) {
  const { sale: newest, last_paid, status: { site, printer }, cancel_needs_manager } = lane;
  const sale = newest?.outcome === "waiting" ? newest : (last_paid ?? newest);
  followSale(sale);
  // The receipt is always in the page, so that the browser's own Print command works too.
  const shownFrom = [sale, newest?.id, mainLanguage()];
  redraw(part("receipt"), shownFrom, () => (sale && sale.outcome !== "waiting" ? drawReceipt(sale.receipt) : [el("p", {}, say("printing.nothing"))]));
  redraw(part("last"), [shownFrom, cancel_needs_manager, printer?.state === "off"], () => {
    if (!sale) return [el("p", {}, say("last.none"))];
    if (sale.outcome === "waiting") return [el("p", {}, [say("last.in_progress"), tillWords(sale), sale.order_id].filter(Boolean).join(" · "))];
    const summary = isPartial(sale)
      ? `${say("scene.still_owed")} ${dollars(sale.remaining)}`
      : `${say(`outcome.${sale.outcome}`)} ${dollars(sale.requested)}`;
    const which = tillWords(sale) || say(sale.id === newest?.id ? "last.sale" : "last.paid");
    return [
      button({ id: "show-last" }, showAgain,
        el("small", {}, [which, shopTime(sale.created_at, site, "clock"), sale.order_id].filter(Boolean).join(" · ")),
        el("span", {}, summary)),
      button({ id: "print" }, () => printSale(sale, lane), icon("print"), say("last.receipt")),
      isPaid(sale) && sale.cancellable && button({ id: "cancel-last" }, () => askToCancel(sale, lane), icon("undo"), say("last.cancel")),
    ];
  });
}
