// The selection's takings by lane and hour.
/** @import { Hour } from "../manager/types.js" */
/** @import { LaneTotals } from "./types.js" */
import { hourName } from "../manager/chart.js";
import { liveView } from "../manager/live.js";
import { selection } from "../manager/selection.js";
import { button, el, redraw, setText } from "../shared/dom.js";
import { cents, dollars, isZero } from "../shared/money.js";
import { counted } from "../shared/words.js";
import { getLaneReport } from "./api.js";
import { selectLane } from "./lane.js";

const mostRows = 12;
const fewestHours = 6;

const hint = "Captured and pending; darker is more";
const reading = el("p", { class: "muted" }, hint);
const caveat = el("p", { id: "takings-incomplete", class: "mistake" });
const grid = el("div", { id: "heat" });
const more = el("div", { id: "more-takings", class: "choices" });

export const takings = el("section", { id: "takings", class: "card", "aria-label": "By lane and hour", hidden: "" },
  el("div", { class: "heading" }, el("h2", {}, "By lane and hour"), reading), caveat, grid, more);

export const takingsView = liveView(takings, (signal) => getLaneReport(selection(), signal), show, hide);

grid.addEventListener("pointerleave", (event) => {
  if (event.pointerType === "mouse") setText(reading, hint);
});

let showsAll = false;

function toggleShowAll() {
  showsAll = !showsAll;
  void takingsView.restart();
}

function hide() {
  takings.hidden = true;
}

/** @param {Hour | LaneTotals} part */
const taken = ({ captured, pending }) => cents(captured) + cents(pending);

/** @param {{ lanes: LaneTotals[], incomplete?: string }} report */
function show(report) {
  const lanes = [...report.lanes].sort((a, b) => Number(taken(b) - taken(a)));
  const shown = showsAll ? lanes : lanes.slice(0, mostRows);
  takings.hidden = lanes.length === 0;
  setText(caveat, report.incomplete ?? "");
  redraw(grid, shown, () => {
    const all = shown.flatMap(({ hours }) => hours);
    const hours = span(new Set(all.map(({ hour }) => hour)));
    const top = all.reduce((most, hour) => (taken(hour) > most ? taken(hour) : most), 1n);
    const every = Math.ceil(hours.length / 3);
    return [
      ...shown.map((lane) => row(lane, hours, top)),
      el("div", { "aria-hidden": "true" }, el("span"), el("div", { class: "cells" }, ...hours.map((hour, i) => el("small", {}, i % every === 0 && hourName(hour))))),
    ];
  });
  redraw(more, [lanes.length, showsAll], () => (lanes.length > mostRows
    ? [button({}, toggleShowAll, showsAll ? "Show the busiest" : `Show all ${lanes.length}`)] : []));
}

/**
 * The shortest run of hours that covers all the busy hours. It may cross midnight, so that a night game is not split.
 * @param {Set<number>} busy
 */
function span(busy) {
  /** @param {number} first */
  const length = (first) => 1 + Math.max(...[...busy].map((hour) => (hour - first + 24) % 24));
  const [first = 0] = [...busy].sort((a, b) => length(a) - length(b) || a - b);
  const before = Math.max(0, fewestHours - length(first));
  return Array.from({ length: busy.size && length(first) + before }, (_, i) => (first - before + i + 24) % 24);
}

/**
 * @param {LaneTotals} lane
 * @param {number[]} hours
 * @param {bigint} top
 */
function row(lane, hours, top) {
  const cells = hours.map((hour) => {
    const sold = lane.hours.find((other) => other.hour === hour);
    if (!sold) return el("span");
    const words = `Lane ${lane.lane}, ${hourName(hour)}: ${counted(sold.sales, "sale")}, ${dollars(sold.captured)} captured, ${dollars(sold.pending)} pending`;
    const cell = el("span", { role: "img", "aria-label": words });
    cell.style.background = `rgb(37 99 235 / ${12n + (taken(sold) * 88n) / top}%)`;
    cell.addEventListener("pointerenter", () => setText(reading, words));
    return cell;
  });
  return el("div", { "data-takings": lane.lane },
    button({ "aria-label": `Show only lane ${lane.lane}` }, () => selectLane(lane.lane), el("span", {}, lane.lane)),
    el("div", { class: "cells" }, ...cells),
    el("p", {}, dollars(lane.captured), el("small", {}, isZero(lane.pending) ? counted(lane.sales, "sale") : `+${dollars(lane.pending)} pending`)));
}
