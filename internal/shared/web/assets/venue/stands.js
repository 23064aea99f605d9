// The lanes by stand. A stand shows a small mark for each lane, and opens to list them.
/** @import { Lane } from "./types.js" */
import { standName } from "../manager/labels.js";
import { button, el, redraw } from "../shared/dom.js";
import { counted } from "../shared/words.js";
import { selectOnly } from "./filters.js";
import { openLane } from "./lane.js";
import { byName, headline, look, needsPerson, rank } from "./words.js";

const mostStands = 12;
/** In a venue of no more lanes than this, every stand is open at first. */
const fewLanes = 16;

const tiles = el("ul", { id: "stands" });
const more = el("div", { id: "more-stands", class: "choices" });

export const standParts = [tiles, more];

/** @type {Lane[]} */
let lanes = [];
let showsAll = false;
/** @type {Map<string, boolean>} The stands that the manager has opened or shut. */
const opened = new Map();

/** @param {Lane[]} latest */
export function showStands(latest) {
  lanes = latest;
  const names = new Set(lanes.map(({ stand }) => stand));
  const stands = [...names].map((name) => describe(name, lanes.filter(({ stand }) => stand === name)));
  stands.sort((a, b) => a.rank - b.rank || byName(a.name, b.name));
  const shown = showsAll ? stands : stands.slice(0, mostStands);
  redraw(tiles, shown, () => shown.map(tile));
  redraw(more, [stands.length, showsAll], () => [
    stands.length > mostStands && button({}, toggleShowAll, showsAll ? "Show fewer stands" : `Show all ${stands.length} stands`),
  ]);
}

function toggleShowAll() {
  showsAll = !showsAll;
  showStands(lanes);
}

/**
 * Has only what a tile shows, so that a new time of contact redraws nothing.
 * @param {string} name
 * @param {Lane[]} members
 */
function describe(name, members) {
  const troubled = members.filter(needsPerson).length;
  const closed = members.filter((lane) => lane.closed).length;
  return {
    name,
    rank: Math.min(...members.map(rank)),
    isOpen: opened.get(name) ?? lanes.length <= fewLanes,
    summary: [counted(members.length, "lane"), troubled > 0 && `${troubled} to look at`, closed > 0 && `${closed} closed`].filter(Boolean).join(", "),
    members: members.map((lane) => ({ id: lane.id, name: lane.lane, look: look(lane), headline: headline(lane) })).sort((a, b) => byName(a.name, b.name)),
  };
}

/** @param {ReturnType<typeof describe>} stand */
function tile({ name, isOpen, summary, members }) {
  function toggle() {
    opened.set(name, !isOpen);
    showStands(lanes);
    [...tiles.querySelectorAll("li")].find((item) => item.dataset.stand === name)?.querySelector("button")?.focus();
  }
  return el("li", { "data-stand": name },
    button({ "aria-expanded": String(isOpen) }, toggle,
      el("strong", {}, standName(name)),
      el("small", {}, summary),
      el("span", { class: "marks", "aria-hidden": "true" }, ...members.map((lane) => el("span", { "data-look": lane.look })))),
    isOpen && el("div", { class: "members" },
      ...members.map((lane) => button({ "data-machine": lane.id, "data-look": lane.look }, () => openLane(lane.id),
        el("span", {}, lane.name), el("span", { class: "headline" }, lane.headline))),
      name && button({ class: "stand-sales" }, () => selectOnly("stand", name), "Its sales")));
}
