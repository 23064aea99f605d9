// The log: its filters, its pages and the export of what they select.
/** @import { Page, Sale, Site } from "../shared/types.js" */
import { byId, el, fill, onTap, part, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars, isZero } from "../shared/money.js";
import { asProblem } from "../shared/request.js";
import { outcomeWords, settlementWords, shopTime } from "../shared/words.js";
import { exportAddress, getSales, newestOnly } from "./api.js";
import { outcomeLabel, settlementLabel } from "./labels.js";
import { openSale } from "./sale.js";

const pageSize = 25;
const typingPauseMs = 250;

const form = byId("filters", HTMLFormElement);

/** @type {string[]} The cursors that led to the page shown. */
let cursors = [];
let next = "";

/** @returns {Record<string, string>} */
function filter() {
  /** @type {Record<string, string>} */
  const chosen = {};
  for (const [name, value] of new FormData(form)) {
    const text = String(value).trim();
    if (text) Object.assign(chosen, name === "state" ? Object.fromEntries(new URLSearchParams(text)) : { [name]: text });
  }
  return chosen;
}

/** @typedef {{ page: Page, site: Site, words: string }} Shown */

const load = newestOnly((/** @type {Shown} */ { page, site, words }) => {
  next = page.next;
  redraw(part("rows"), page.sales, () => page.sales.map((sale) => row(sale, site)));
  setText(part("log-words"), words);
  byId("older", HTMLButtonElement).disabled = !next;
  byId("newer", HTMLButtonElement).disabled = cursors.length === 0;
  part("pages").hidden = !next && cursors.length === 0;
});

/** @param {Site} site */
export const loadLog = (site) => load(fetchPage(site));

/**
 * @param {Site} site
 * @returns {Promise<Shown>}
 */
async function fetchPage(site) {
  const chosen = filter();
  byId("export", HTMLAnchorElement).href = exportAddress(chosen);
  try {
    const page = await getSales({ ...chosen, limit: String(pageSize), cursor: cursors.at(-1) ?? "" });
    let words = Object.keys(chosen).length > 0 ? "No sale matches." : "No sales yet.";
    if (chosen.cashier || chosen.order_id) words += " A cashier or an order id must match in whole, capitals too.";
    return { page, site, words: page.sales.length > 0 ? "" : words };
  } catch (error) {
    const problem = asProblem(error);
    if (problem.code !== "bad_request") throw problem;
    return { page: { sales: [], next: "" }, site, words: problem.message };
  }
}

/** @param {() => void} refresh */
export function wireLog(refresh) {
  /**
   * @param {string} label
   * @param {string} parameter
   * @param {Record<string, string>} words
   */
  const group = (label, parameter, words) =>
    el("optgroup", { label }, ...Object.entries(words).map(([value, text]) => el("option", { value: `${parameter}=${value}` }, text)));
  fill(part("state"),
    el("option", { value: "" }, "Any"),
    el("option", { value: "needs_attention=true" }, "Needs attention"),
    group("Outcome", "outcome", outcomeWords),
    group("Settlement", "settlement", settlementWords));

  let timer = 0;
  const startAnew = () => {
    cursors = [];
    next = "";
    clearTimeout(timer);
    timer = setTimeout(refresh, typingPauseMs);
  };
  form.addEventListener("input", startAnew);
  form.addEventListener("reset", startAnew);
  form.addEventListener("submit", (event) => event.preventDefault());

  /** @param {string[]} to */
  const turn = (to) => {
    cursors = to;
    next = "";
    refresh();
    part("log").scrollIntoView();
  };
  onTap(part("older"), () => next && turn([...cursors, next]));
  onTap(part("newer"), () => turn(cursors.slice(0, -1)));
}

/**
 * @param {Sale} sale
 * @param {Site} site
 */
function row(sale, site) {
  const inPart = !isZero(sale.approved) && !isZero(sale.remaining);
  const element = el("tr", { "data-sale": sale.id },
    el("td", {}, el("button", { type: "button" }, shopTime(sale.created_at, site, "short"), el("small", {}, sale.id))),
    el("td", { class: "text" }, sale.order_id),
    el("td", { class: "text" }, sale.cashier),
    el("td", {}, outcomeLabel(sale)),
    el("td", {}, settlementLabel(sale), sale.needs_attention && el("span", { class: "flag", role: "img", "aria-label": "Needs attention" }, icon("alert"))),
    el("td", { class: "number" },
      dollars(inPart ? sale.approved : sale.requested),
      inPart && el("small", {}, `of ${dollars(sale.requested)}`),
      !isZero(sale.refunded) && el("small", {}, `${dollars(sale.refunded)} refunded`)));
  onTap(element, () => openSale(sale));
  return element;
}
