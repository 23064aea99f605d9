// The selection's totals, and its chart.
/** @import { Report, Signed } from "./types.js" */
import { el, part, redraw, setText } from "../shared/dom.js";
import { dollars, isZero } from "../shared/money.js";
import { counted } from "../shared/words.js";
import { getReport } from "./api.js";
import { drawChart } from "./chart.js";
import { leftOutWords, signedDollars } from "./labels.js";
import { liveView } from "./live.js";
import { selection, setToday } from "./selection.js";

export const totals = liveView(part("day"), (signal) => getReport(selection(), signal), show, hide);

function hide() {
  part("day").hidden = true;
}

/** @param {Report} report */
function show(report) {
  setToday(report.today);
  part("day").hidden = false;
  setText(part("day-title"), periodWords(report));
  const { approved, accepted_offline, declined, cancelled } = report.outcomes;
  setText(part("day-counts"), `${counted(report.sales, "sale")}: ${approved} approved, ${accepted_offline} offline, ${declined} declined, ${cancelled} cancelled`);
  setText(part("day-incomplete"), report.incomplete ?? "");
  setText(part("day-damage"), leftOutWords(report));

  redraw(part("totals"), report, () => [
    total("captured", "Captured", report.captured, `${dollars(report.net)} after refunds`),
    total("refunded", "Refunded", report.refunded, "of these sales"),
    total("pending", "Pending", report.pending, "still being collected"),
    total("uncollected", "Uncollected", report.uncollected, "lost to the shop"),
    !isZero(report.unproven) && total("unproven", "Unproven", report.unproven, "may or may not be paid"),
    !isZero(report.deducted) && total("deducted", "Deducted", report.deducted, "refunded before it was collected"),
    !isZero(report.refunds_owed) && total("owed", "Owed", report.refunds_owed, "refunds not yet paid"),
    report.moved && total("moved", "Moved", report.moved.net, `${dollars(report.moved.captured)} in, ${dollars(report.moved.refunded)} out`),
  ]);
  redraw(part("chart"), report.hours, () => drawChart(report));
}

/** @param {Report} report */
function periodWords({ from, to, today }) {
  /** @param {string} day */
  const words = (day) => (day === today ? "Today" : new Date(day).toLocaleDateString("en-US", { weekday: "short", month: "short", day: "numeric", timeZone: "UTC" }));
  if (from && to) return from === to ? words(from) : `${words(from)} – ${words(to)}`;
  if (from) return `From ${words(from)}`;
  return to ? `Up to ${words(to)}` : "All days";
}

/**
 * @param {string} key Identifies the total to the styles and the tests.
 * @param {string} name
 * @param {Signed} amount
 * @param {string} note
 */
function total(key, name, amount, note) {
  return el("div", { "data-total": key, class: isZero(amount) ? "zero" : "" },
    el("dt", {}, name), el("dd", { class: "sum" }, signedDollars(amount)), el("dd", {}, note));
}
