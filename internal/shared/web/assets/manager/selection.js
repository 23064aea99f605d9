// The one selection that the totals, the chart, the log and the export cover.
/** @import { Selection } from "./types.js" */
import { byId, el, fill, part } from "../shared/dom.js";
import { outcomeWords, settlementWords } from "../shared/words.js";

const typingPauseMs = 250;
const dayMs = 86_400_000;

const form = byId("filters", HTMLFormElement);
const from = byId("from", HTMLInputElement);
const to = byId("to", HTMLInputElement);

let today = "";
/** Until the manager chooses a day, the page shows the current business day, and a search covers all days. */
let daysChosen = false;

/** Dispatches "change" once the manager has stopped typing. */
export const selectionEvents = new EventTarget();

/** @returns {Selection} */
function typed() {
  /** @type {Selection} */
  const chosen = {};
  for (const [name, value] of new FormData(form)) {
    const text = String(value).trim();
    if (text) Object.assign(chosen, name === "state" ? Object.fromEntries(new URLSearchParams(text)) : { [name]: text });
  }
  return chosen;
}

function isSearching() {
  const { q, needs_attention } = typed();
  return Boolean(q || needs_attention);
}

/** @returns {Selection} */
export function selection() {
  const chosen = typed();
  if (daysChosen) return { date: "all", ...chosen };
  delete chosen.from;
  delete chosen.to;
  return { date: isSearching() ? "all" : "today", ...chosen };
}

/** @param {string} day The business day, which only the daemon knows. */
export function setToday(day) {
  today = day;
  showDays();
}

function showDays() {
  const day = isSearching() ? "" : today;
  for (const field of daysChosen ? [] : [from, to]) {
    // Setting a date field while it is being typed would erase the part typed so far.
    if (field.value !== day && !field.validity.badInput) field.value = day;
  }
  byId("day-after", HTMLButtonElement).disabled = !to.value || to.value >= today;
}

let timer = 0;

/** @param {number} pauseMs */
function changed(pauseMs) {
  showDays();
  clearTimeout(timer);
  timer = setTimeout(() => selectionEvents.dispatchEvent(new Event("change")), pauseMs);
}

/**
 * @param {string} first
 * @param {string} last
 */
export function chooseDays(first, last) {
  [from.value, to.value] = [first, last];
  daysChosen = first !== today || last !== today || isSearching();
  changed(0);
}

/** @param {string} text */
export function searchFor(text) {
  byId("search-text", HTMLInputElement).value = text;
  form.scrollIntoView();
  changed(0);
}

/** @param {number} days */
function step(days) {
  /** @param {string} day */
  const moved = (day) => new Date(Date.parse(day) + days * dayMs).toISOString().slice(0, 10);
  if (from.value && to.value) chooseDays(moved(from.value), moved(to.value));
  else chooseDays(today, today);
}

export function wireSelection() {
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

  form.addEventListener("input", ({ target }) => {
    daysChosen ||= target === from || target === to;
    changed(typingPauseMs);
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  // On a small screen the results would otherwise be below the bottom edge.
  part("search").addEventListener("input", () => form.scrollIntoView());
  part("clear-filters").addEventListener("click", () => {
    form.reset();
    chooseDays(today, today);
  });
  part("day-before").addEventListener("click", () => step(-1));
  part("day-after").addEventListener("click", () => step(1));
}
