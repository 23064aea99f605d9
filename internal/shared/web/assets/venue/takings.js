// The selection's net takings, by stand or lane and by hour.
/** @import { Signed } from "../manager/types.js" */
/** @import { Taken, Takings } from "./types.js" */
import { hourName } from "../manager/chart.js";
import { signedDollars, standName } from "../manager/labels.js";
import { liveView } from "../manager/live.js";
import { selection } from "../manager/selection.js";
import { button, el, redraw, setText } from "../shared/dom.js";
import { cents, dollars, isZero } from "../shared/money.js";
import { counted } from "../shared/words.js";
import { getTakings } from "./api.js";
import { selectOnly } from "./filters.js";

const mostRows = 12;
const fewestHours = 6;

const hint = "After refunds. A darker hour sold more.";
const tabs = el("div", { class: "tabs", role: "group", "aria-label": "How the takings are split" });
const reading = el("p", { class: "muted" }, hint);
const caveat = el("p", { id: "takings-incomplete", class: "mistake" });
const grid = el("div", { id: "heat" });
const more = el("div", { id: "more-takings", class: "choices" });

export const takings = el("section", { id: "takings", class: "card", "aria-label": "Net takings", hidden: "" },
  el("div", { class: "heading" }, el("h2", {}, "Net takings"), reading, tabs), caveat, grid, more);

export const takingsView = liveView(takings, (signal) => getTakings(selection(), signal), show, hide);

grid.addEventListener("pointerleave", (event) => {
  if (event.pointerType === "mouse") setText(reading, hint);
});

let showsAll = false;
/** @type {"stand" | "lane" | undefined} Until the manager chooses, the takings are by stand if several stands have any. */
let chosenSplit;

/** @param {"stand" | "lane"} split */
function chooseSplit(split) {
  chosenSplit = split;
  void takingsView.restart();
}

function toggleShowAll() {
  showsAll = !showsAll;
  void takingsView.restart();
}

function hide() {
  takings.hidden = true;
}

/** @param {{ net: Signed, pending: Signed }} part */
const taken = ({ net, pending }) => cents(net) + cents(pending);

/** @param {Takings} report */
function show(report) {
  const hasStands = report.stands.some(({ stand }) => stand);
  const split = hasStands ? chosenSplit ?? (report.stands.length > 1 ? "stand" : "lane") : "lane";
  const rows = split === "stand" ? report.stands.map((row) => ({ ...row, name: row.stand })) : report.lanes.map((row) => ({ ...row, name: row.lane }));
  rows.sort((a, b) => Number(taken(b) - taken(a)));
  const shown = showsAll ? rows : rows.slice(0, mostRows);
  takings.hidden = rows.length === 0;
  tabs.hidden = !hasStands;
  redraw(tabs, split, () => /** @type {const} */ (["stand", "lane"]).map((kind) =>
    button({ id: `by-${kind}`, "aria-pressed": String(kind === split) }, () => chooseSplit(kind), `By ${kind}`)));
  setText(caveat, report.incomplete ?? "");
  redraw(grid, shown, () => {
    const all = shown.flatMap(({ hours }) => hours);
    const hours = span(new Set(all.map(({ hour }) => hour)));
    const top = all.reduce((most, hour) => (taken(hour) > most ? taken(hour) : most), 1n);
    const every = Math.ceil(hours.length / 3);
    return [
      ...shown.map((part) => row(split, part, hours, top)),
      el("div", { "aria-hidden": "true" }, el("span"), el("div", { class: "cells" }, ...hours.map((hour, i) => el("small", {}, i % every === 0 && hourName(hour))))),
    ];
  });
  redraw(more, [rows.length, showsAll], () => (rows.length > mostRows
    ? [button({}, toggleShowAll, showsAll ? "Show the busiest" : `Show all ${rows.length}`)] : []));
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
 * @param {"stand" | "lane"} kind
 * @param {Taken & { name: string }} part
 * @param {number[]} hours
 * @param {bigint} top
 */
function row(kind, part, hours, top) {
  const { name, sales, net, refunded, pending } = part;
  const cells = hours.map((hour) => {
    const sold = part.hours.find((other) => other.hour === hour);
    if (!sold) return el("span");
    const whose = kind === "lane" ? `Lane ${name}` : standName(name);
    const words = `${whose}, ${hourName(hour)}: ${counted(sold.sales, "sale")}, ${signedDollars(sold.net)} net, ${dollars(sold.pending)} pending`;
    const cell = el("span", { role: "img", "aria-label": words });
    cell.style.background = `rgb(37 99 235 / ${12n + (taken(sold) * 88n) / top}%)`;
    cell.addEventListener("pointerenter", () => setText(reading, words));
    return cell;
  });
  const notes = [!isZero(refunded) && `${dollars(refunded)} refunded`, !isZero(pending) && `+${dollars(pending)} pending`].filter(Boolean);
  return el("div", { "data-takings": name },
    name ? button({ "aria-label": `Show only ${kind} ${name}` }, () => selectOnly(kind, name), name) : el("span", { class: "muted" }, standName(name)),
    el("div", { class: "cells" }, ...cells),
    el("p", {}, signedDollars(net), ...(notes.length > 0 ? notes : [counted(sales, "sale")]).map((note) => el("small", {}, note))));
}
