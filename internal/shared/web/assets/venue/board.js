// The board of lanes. With many lanes, it shows a small mark for each lane and a card only for those in trouble.
/** @import { Lane, Venue } from "./types.js" */
import { button, el, onTap, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { counted } from "../shared/words.js";
import { exposure } from "./exposure.js";
import { cameraWords, contactWords, headline, linkWords, openLane, queueWords } from "./lane.js";

const mostCards = 12;

const counts = el("p", { id: "lane-counts", class: "muted" });
const finder = el("input", { id: "find-lane", type: "text", placeholder: "Find a lane", maxlength: "200", autocomplete: "off" });
const finderField = el("label", { class: "field" }, el("span", { class: "unseen" }, "Find a lane"), finder);
const marks = el("div", { id: "marks", "aria-hidden": "true" });
const cards = el("ul", { id: "lane-cards" });
const more = el("div", { id: "more-lanes", class: "choices" });

export const board = el("section", { id: "lanes", class: "card", "aria-label": "Lanes" },
  el("div", { class: "heading" }, el("h2", {}, "Lanes"), counts, finderField), exposure, marks, cards, more);

/** @type {Lane[]} Trouble first. */
let lanes = [];
let showsAll = false;

finder.addEventListener("input", draw);

/**
 * @param {Venue} venue
 * @param {Lane[]} latest
 */
export function showBoard({ lanes: { active, silent, offline, trouble } }, latest) {
  lanes = latest;
  const causes = [silent > 0 && `${silent} silent`, offline > 0 && `${offline} offline`].filter(Boolean).join(", ");
  const state = trouble === 0 ? "none in trouble" : `${trouble} in trouble${causes && ` (${causes})`}`;
  setText(counts, lanes.length === 0 ? "None has joined yet. Run fancash-hub invite." : `${counted(active, "lane")}, ${state}`);
  draw();
}

const byName = new Intl.Collator("en-US", { numeric: true }).compare;

function draw() {
  const many = lanes.length > mostCards;
  const query = finder.value.trim().toLowerCase();
  const wanted = lanes.filter(({ lane, trouble }) => (query ? lane.toLowerCase().includes(query) : !many || showsAll || trouble !== "none"));
  wanted.sort((a, b) => Number(b.lane.toLowerCase() === query) - Number(a.lane.toLowerCase() === query));
  const shown = showsAll ? wanted : wanted.slice(0, mostCards);

  finderField.hidden = !many && !query;
  const inOrder = many ? [...lanes].sort((a, b) => byName(a.lane, b.lane)) : [];
  redraw(marks, inOrder.map((lane) => [lane.lane, look(lane), headline(lane)]), () => inOrder.map(mark));
  const summaries = shown.map((lane) => ({ name: lane.lane, look: look(lane), headline: headline(lane), lines: lines(lane) }));
  redraw(cards, summaries, () => summaries.map(card));
  redraw(more, [many, showsAll, lanes.length, wanted.length, query], () => [
    wanted.length > shown.length && el("p", { class: "muted" }, `And ${wanted.length - shown.length} more${query ? "" : " in trouble"}.`),
    query && wanted.length === 0 && el("p", { class: "muted" }, "No lane has that in its name."),
    many && button({}, toggleShowAll, showsAll ? "Show only trouble" : "Show all"),
  ]);
}

function toggleShowAll() {
  showsAll = !showsAll;
  draw();
}

/** @param {Lane} lane */
const look = ({ state, trouble }) => (state === "active" ? trouble : "gone");

/** @param {Lane} lane */
const lines = (lane) => [`${linkWords(lane)} · ${cameraWords(lane)}`, queueWords(lane), [contactWords(lane), lane.version].filter(Boolean).join(" · ")];

/** @param {Lane} lane */
function mark(lane) {
  const element = el("span", { "data-look": look(lane), title: `Lane ${lane.lane}: ${headline(lane)}` });
  onTap(element, () => openLane(lane.lane, lanes));
  return element;
}

/** @param {{ name: string, look: string, headline: string, lines: string[] }} summary */
function card({ name, look, headline, lines }) {
  return el("li", {}, button({ "data-lane": name, "data-look": look }, () => openLane(name, lanes),
    el("span", {}, el("strong", {}, name), el("span", { class: "headline" }, (look === "critical" || look === "warning") && icon("alert"), headline)),
    ...lines.map((line) => el("small", {}, line))));
}
