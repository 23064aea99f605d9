// The filters by stand and by lane.
/** @import { Lane } from "./types.js" */
import { el, part, redraw } from "../shared/dom.js";
import { byName } from "./words.js";

/** @param {string} name */
const textField = (name) => el("input", { name, type: "text", maxlength: "200", autocomplete: "off", spellcheck: "false", list: `${name}-names` });

const fields = { stand: textField("stand"), lane: textField("lane") };
const suggestions = { stand: el("datalist", { id: "stand-names" }), lane: el("datalist", { id: "lane-names" }) };

export function addFilters() {
  part("narrow").before(el("div", { id: "places" },
    el("label", { class: "field" }, el("span", {}, "Stand"), fields.stand),
    el("label", { class: "field" }, el("span", {}, "Lane"), fields.lane),
    suggestions.stand, suggestions.lane));
}

/** @param {Lane[]} lanes */
export function suggestNames(lanes) {
  for (const kind of /** @type {const} */ (["stand", "lane"])) {
    const names = [...new Set(lanes.map((lane) => lane[kind]))].filter(Boolean).sort(byName);
    redraw(suggestions[kind], names, () => names.map((value) => el("option", { value })));
  }
}

/**
 * Narrows the books to one stand or one lane.
 * @param {keyof typeof fields} kind
 * @param {string} name
 */
export function selectOnly(kind, name) {
  fields.stand.value = "";
  fields.lane.value = "";
  fields[kind].value = name;
  fields[kind].dispatchEvent(new Event("input", { bubbles: true }));
  part("filters").scrollIntoView();
}
