// One day's totals, and its chart.
/** @import { Amount, Report, Status } from "../shared/types.js" */
import { byId, el, part, redraw, setText } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { counted } from "../shared/words.js";
import { getReport, newestOnly } from "./api.js";
import { drawChart } from "./chart.js";

const picker = byId("day-date", HTMLInputElement);

let today = "";
/** Empty for today, so that an open page follows the shop past midnight. */
let chosen = "";

const load = newestOnly(show);

/** @param {Status} status */
export function loadDay(status) {
  today = status.time.slice(0, 10);
  return load(getReport(chosen || today));
}

/** @param {() => void} refresh */
export function wireDay(refresh) {
  /** @param {string} date */
  const choose = (date) => {
    chosen = date < today ? date : "";
    refresh();
  };
  /** @param {number} days */
  const step = (days) => {
    const date = new Date(chosen || today);
    date.setUTCDate(date.getUTCDate() + days);
    choose(date.toISOString().slice(0, 10));
  };
  part("day-before").addEventListener("click", () => step(-1));
  part("day-after").addEventListener("click", () => step(1));
  picker.addEventListener("change", () => picker.validity.valid && choose(picker.value));
}

/** @param {Report} report */
function show(report) {
  const isToday = report.from === today;
  if (document.activeElement !== picker) picker.value = report.from;
  byId("day-after", HTMLButtonElement).disabled = isToday;
  setText(part("day-title"), isToday ? "Today" : new Date(report.from).toLocaleDateString("en-US", { weekday: "short", month: "short", day: "numeric", timeZone: "UTC" }));
  const { approved, accepted_offline, declined, cancelled } = report.outcomes;
  setText(part("day-counts"), `${counted(report.sales, "sale")}: ${approved} approved, ${accepted_offline} offline, ${declined} declined, ${cancelled} cancelled`);

  redraw(part("totals"), report, () => [
    total("Captured", report.captured, `${dollars(report.net)} after refunds`),
    total("Refunded", report.refunded, report.refunds_paid === report.refunded ? "of this day's sales" : `${dollars(report.refunds_paid)} paid out on the day`),
    total("Pending", report.pending, "still being collected"),
    total("Uncollected", report.uncollected, "lost to the shop"),
    !isZero(report.unproven) && total("Unproven", report.unproven, "may or may not be paid"),
  ]);
  redraw(part("chart"), report.hours, () => drawChart(report));
}

/**
 * @param {string} name
 * @param {Amount} amount
 * @param {string} note
 */
function total(name, amount, note) {
  return el("div", { "data-total": name.toLowerCase(), class: isZero(amount) ? "zero" : "" },
    el("dt", {}, name), el("dd", { class: "sum" }, dollars(amount)), el("dd", {}, note));
}
