// What needs attention, with what to do about it.
/** @import { Sale, Status } from "../shared/types.js" */
import { button, el, part, redraw } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars } from "../shared/money.js";
import { counted, shopTime } from "../shared/words.js";
import { getSales } from "./api.js";
import { concerns, laneWords } from "./labels.js";
import { openSale } from "./sale.js";
import { showSupportTextForAll } from "./support.js";

/** More sales would push the day's totals off the screen. The log can list them all. */
const mostShown = 5;

/** @param {Status} status */
export async function loadAttention(status) {
  const { sales } = status.needs_attention > 0 ? await getSales({ needs_attention: "true", limit: String(mostShown) }) : { sales: [] };
  const warnings = status.warnings.filter((warning) => warning.code !== "needs_attention");
  const { queued, queued_amount } = status.queue;
  const more = status.needs_attention - sales.length;

  redraw(part("attention"), [sales, warnings, queued, queued_amount, more], () => {
    const items = [
      ...warnings.map((warning) => el("li", { class: warning.severity }, el("p", {}, warning.message))),
      ...sales.map((sale) => saleItem(sale, status)),
    ];
    if (more > 0) items.push(el("li", {}, el("p", {}, `And ${more} more. To list them all, choose the state "Needs attention" below.`)));
    if (queued > 0) {
      items.push(el("li", { class: "notice" }, el("p", {},
        el("strong", {}, `${counted(queued, "offline sale")} queued: ${dollars(queued_amount)}. `),
        status.venue ? "Each lane collects its queue by itself once Fanatics answers." : "The kiosk collects the queue by itself once Fanatics answers. Sync now tries at once.")));
    }
    if (items.length === 0) return [el("h2", { class: "calm" }, icon("approved"), "Nothing needs attention")];
    const support = sales.length > 0 && button({ id: "support-all" }, showSupportTextForAll, "Text for Fanatics support");
    return [el("div", { class: "card" }, el("div", { class: "heading" }, el("h2", {}, icon("alert"), "Needs attention"), support), el("ul", {}, ...items))];
  });
}

/**
 * @param {Sale} sale
 * @param {Status} status
 */
function saleItem(sale, { site }) {
  return el("li", { class: "critical" },
    el("div", {}, ...concerns(sale), el("small", {}, [shopTime(sale.created_at, site, "short"), laneWords(sale), sale.id, sale.order_id].filter(Boolean).join(" · "))),
    button({ "aria-label": `Review sale ${sale.id}` }, () => openSale(sale), "Review"));
}
