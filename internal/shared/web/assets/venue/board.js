// The board of lanes: a card for each lane that needs a person, and then the stands.
/** @import { Lane, Venue } from "./types.js" */
import { button, el, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { counted } from "../shared/words.js";
import { exposure } from "./exposure.js";
import { openLane } from "./lane.js";
import { showStands, standParts } from "./stands.js";
import { cameraWords, cause, contactWords, headline, isBehind, linkWords, look, needsPerson, queueWords, rank, settingsWords, versionWords } from "./words.js";

const mostCards = 12;

const counts = el("p", { id: "lane-counts", class: "muted" });
const finder = el("input", { id: "find-lane", type: "text", placeholder: "Find a lane or stand", maxlength: "200", autocomplete: "off" });
const finderField = el("label", { class: "field" }, el("span", { class: "unseen" }, "Find a lane or stand"), finder);
const cards = el("ul", { id: "lane-cards", class: "lane-cards" });
const more = el("div", { id: "more-lanes", class: "choices" });
const behindSummary = el("summary");
const behindCards = el("ul", { class: "lane-cards" });
const behind = el("details", { id: "behind", hidden: "" }, behindSummary, behindCards);

export const board = el("section", { id: "lanes", class: "card", "aria-label": "Lanes" },
  el("div", { class: "heading" }, el("h2", {}, "Lanes"), counts, finderField), exposure, cards, more, behind, ...standParts);

/** @type {Lane[]} Trouble first. */
let lanes = [];
let showsAll = false;

finder.addEventListener("input", draw);

/**
 * An outage hits many lanes at once, and must not push another fault off the board.
 * @param {Lane} lane
 */
const hasOwnFault = ({ warnings }) => warnings.some(({ code }) => code !== "link_down");

/**
 * @param {Venue} venue
 * @param {Lane[]} latest
 */
export function showBoard({ lanes: { active, closed, silent, offline, trouble } }, latest) {
  lanes = [...latest].sort((a, b) => rank(a) - rank(b) || Number(hasOwnFault(b)) - Number(hasOwnFault(a)));
  const causes = [silent > 0 && `${silent} silent`, offline > 0 && `${offline} offline`].filter(Boolean).join(", ");
  const state = trouble === 0 ? "none in trouble" : `${trouble} in trouble${causes && ` (${causes})`}`;
  const summary = [counted(active, "lane"), state, closed > 0 && `${closed} closed`].filter(Boolean).join(", ");
  setText(counts, lanes.length === 0 ? "None has joined yet. Run fancash-hub invite." : summary);
  draw();
}

/**
 * Ignores case, accents, spacing and leading zeros, much as the hub does.
 * @param {string} name
 */
const plain = (name) => name.normalize("NFD").toLowerCase().replace(/(?<!\d)0+(?=\d)/g, "").replace(/[\s\p{M}]/gu, "");

/** @param {string} query */
function search(query) {
  const found = lanes.filter(({ lane, stand, id }) => plain(lane).includes(query) || plain(stand).includes(query) || plain(id) === query);
  // "30" means lane 30 sooner than lane 301.
  const isMeant = (/** @type {Lane} */ { lane }) => Number(plain(lane) === query) + Number(plain(lane).endsWith(query));
  return found.sort((a, b) => isMeant(b) - isMeant(a));
}

function draw() {
  const query = plain(finder.value);
  const wanted = query ? search(query) : lanes.filter(needsPerson);
  const shown = showsAll ? wanted : wanted.slice(0, mostCards);
  finderField.hidden = lanes.length <= mostCards && !query;
  drawCards(cards, shown);
  redraw(more, [showsAll, wanted.length, query], () => [
    wanted.length > shown.length && el("p", { class: "muted" }, `And ${wanted.length - shown.length} more${query ? "" : " in trouble"}.`),
    query && wanted.length === 0 && el("p", { class: "muted" }, "No lane or stand has that in its name."),
    wanted.length > mostCards && button({}, toggleShowAll, showsAll ? "Show fewer" : "Show all"),
  ]);

  const lagging = query ? [] : lanes.filter(isBehind);
  behind.hidden = lagging.length === 0;
  setText(behindSummary, `${counted(lagging.length, "lane")} behind in settings or version`);
  drawCards(behindCards, lagging);
  showStands(query ? [] : lanes);
}

function toggleShowAll() {
  showsAll = !showsAll;
  draw();
}

/**
 * @param {HTMLElement} list
 * @param {Lane[]} shown
 */
function drawCards(list, shown) {
  const summaries = shown.map(describe);
  redraw(list, summaries, () => summaries.map(card));
}

/** @param {Lane} lane */
function describe(lane) {
  const hasNamesake = lanes.some((other) => other.lane === lane.lane && other.id !== lane.id);
  const details = [
    [lane.stand, hasNamesake && `Machine ${lane.id}`],
    lane.closed ? [] : [linkWords(lane), cameraWords(lane), queueWords(lane)],
    [contactWords(lane), versionWords(lane), (lane.settings === "behind" || lane.settings === "failed") && settingsWords(lane)],
  ];
  const lines = details.map((words) => words.filter(Boolean).join(" · ")).filter(Boolean);
  return { id: lane.id, name: lane.lane, look: look(lane), headline: headline(lane), cause: cause(lane), lines };
}

/** @param {ReturnType<typeof describe>} summary */
function card({ id, name, look, headline, cause, lines }) {
  return el("li", {}, button({ "data-lane": name, "data-machine": id, "data-look": look }, () => openLane(id),
    el("span", {}, el("strong", {}, name), el("span", { class: "headline" }, (look === "critical" || look === "warning") && icon("alert"), headline)),
    cause && el("small", { class: "cause" }, cause),
    ...lines.map((line) => el("small", {}, line))));
}
