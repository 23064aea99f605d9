// The log of the selection's sales or of its movements, with its pages and its export.
/** @import { Sale } from "../shared/types.js" */
/** @import { Movement, Movements, Page } from "./types.js" */
import { button, byId, el, onTap, part, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars, isZero } from "../shared/money.js";
import { exportAddress, getMovements, getSales } from "./api.js";
import { laneWords, leftOutWords, outcomeLabel, returnWords, settlementLabel, signedDollars } from "./labels.js";
import { liveView } from "./live.js";
import { openSale, openSaleByID } from "./sale.js";
import { chooseDays, selection } from "./selection.js";
import { logTime } from "./shop.js";

const pageSize = 25;

const lists = {
  sales: { order: "Newest first", back: "Newer", on: "Older", columns: ["Time", "Order id", "Cashier", "Outcome", "Settlement", "Amount"] },
  movements: { order: "Oldest first", back: "Older", on: "Newer", columns: ["Time", "Order id", "Cashier", "By", "Kind", "Amount"] },
};

/** @type {keyof typeof lists} */
let list = "sales";
/** @type {string[]} The cursors that led to the page shown. */
let cursors = [];
let next = "";

const view = liveView(part("log"), load, show, (words) => show({ sales: [], next: "" }, words));

export const log = { refresh: view.refresh, restart: () => goToPage([]) };

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Page | Movements>}
 */
function load(signal) {
  byId("export", HTMLAnchorElement).href = exportAddress(list, selection());
  return (list === "sales" ? getSales : getMovements)({ ...selection(), limit: String(pageSize), cursor: cursors.at(-1) ?? "" }, signal);
}

/**
 * @param {Page | Movements} page
 * @param {string} [mistake]
 */
function show(page, mistake) {
  next = page.next;
  const { order, back, on, columns } = lists[list];
  const items = "sales" in page ? page.sales : page.movements;
  const { date, from, to } = selection();
  const allDays = date === "all" && !from && !to;
  redraw(part("columns"), list, () => columns.map((name) => el("th", { scope: "col" }, name)));
  redraw(part("rows"), items, () => ("sales" in page ? page.sales.map(saleRow) : page.movements.map(movementRow)));
  redraw(part("log-words"), [mistake, items.length, list, allDays], () => {
    if (mistake || items.length > 0) return [mistake];
    return [list === "sales" ? "No sale matches." : "No money moved.", !allDays && button({ id: "all-days" }, () => chooseDays("", ""), "Look in all days")];
  });
  setText(part("log-damage"), leftOutWords(page));
  setText(part("log-order"), order);
  setText(part("newer"), back);
  setText(part("older"), on);
  byId("older", HTMLButtonElement).disabled = !next;
  byId("newer", HTMLButtonElement).disabled = cursors.length === 0;
  part("pages").hidden = !next && cursors.length === 0;
}

/** @param {string[]} to */
function goToPage(to) {
  cursors = to;
  next = "";
  return view.restart();
}

export function wireLog() {
  const names = /** @type {const} */ (["sales", "movements"]);
  for (const name of names) {
    onTap(part(`show-${name}`), () => {
      list = name;
      for (const other of names) part(`show-${other}`).ariaPressed = String(other === name);
      void goToPage([]);
    });
  }
  /** @param {string[]} to */
  const goToPageAndScroll = (to) => goToPage(to).then(() => part("log").scrollIntoView());
  onTap(part("older"), () => {
    if (next) void goToPageAndScroll([...cursors, next]);
  });
  onTap(part("newer"), () => goToPageAndScroll(cursors.slice(0, -1)));
}

/**
 * @param {string} time
 * @param {string} saleID
 * @param {string} lane
 */
const timeCell = (time, saleID, lane) => el("td", {}, el("button", { type: "button" }, logTime(time), el("small", {}, lane && `${lane} · `, saleID)));

/** @param {Sale} sale */
function saleRow(sale) {
  const inPart = !isZero(sale.approved) && !isZero(sale.remaining);
  const element = el("tr", { "data-sale": sale.id },
    timeCell(sale.created_at, sale.id, laneWords(sale)),
    el("td", { class: "text" }, sale.order_id),
    el("td", { class: "text" }, sale.cashier),
    el("td", {}, outcomeLabel(sale)),
    el("td", {}, settlementLabel(sale), sale.needs_attention && el("span", { class: "flag", role: "img", "aria-label": "Needs attention" }, icon("alert"))),
    el("td", {},
      dollars(inPart ? sale.approved : sale.requested),
      inPart && el("small", {}, `of ${dollars(sale.requested)}`),
      !isZero(sale.refunded) && el("small", {}, `${dollars(sale.refunded)} refunded`),
      !isZero(sale.deducted) && el("small", {}, `${dollars(sale.deducted)} deducted`),
      sale.refunds?.some(({ unverified }) => unverified) && el("small", {}, "refund requested"),
      !isZero(sale.refunds_owed) && el("small", {}, `${dollars(sale.refunds_owed)} owed back`)));
  onTap(element, () => openSale(sale));
  return element;
}

/** @param {Movement} movement */
function movementRow({ time, lane, return_lane, sale_id, order_id, cashier, by, kind, amount }) {
  const isRefund = kind === "refund";
  const element = el("tr", { "data-movement": sale_id },
    timeCell(time, sale_id, laneWords({ lane })),
    el("td", { class: "text" }, order_id),
    el("td", { class: "text" }, cashier),
    el("td", { class: "text" }, isRefund && by, el("small", {}, returnWords(return_lane, lane))),
    el("td", {}, el("span", { class: "label", "data-state": isRefund ? "refunded" : "captured" }, isRefund ? "Refund" : "Capture")),
    el("td", {}, signedDollars(amount)));
  onTap(element, () => openSaleByID(sale_id));
  return element;
}
