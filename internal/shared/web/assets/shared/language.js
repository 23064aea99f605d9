// The texts of the lane's screens, in the languages that the page shows.
// A page that sets no language, such as the manager's, stays in English.
/** @import { ReasonCode, TextKey, WarningCode } from "./codes.js" */
/** @import { Reason } from "./types.js" */
import { catalogues } from "./catalogues.js";
import { el, fill } from "./dom.js";
import { dollars } from "./money.js";

/**
 * @typedef {Record<string, string | number>} Values What replaces each {placeholder} of a text.
 * @typedef {`${"reason" | "question" | "remedy"}.${ReasonCode | "unreachable"}` | `${"warning" | "warning_lead"}.${WarningCode}`} DeclaredKey
 *   The key of a text that is declared in Go. Most codes have only some of these texts.
 * @typedef {{ language: string, text: string }[]} Translations One text in each language that is shown.
 */

const english = "en";

/** The cashier's screen shows one language, and the customer's display all of the shop's. */
let shown = [english];

export const mainLanguage = () => shown[0] ?? english;

/**
 * Sets the languages, and rewrites each element that has data-text, data-label or data-placeholder.
 * @param {string[]} languages
 */
export function showLanguages(languages) {
  shown = languages;
  document.documentElement.lang = mainLanguage();
  for (const element of document.querySelectorAll("[data-text], [data-label], [data-placeholder]")) {
    const { text, label, placeholder } = /** @type {Partial<Record<string, TextKey>>} */ (/** @type {HTMLElement} */ (element).dataset);
    if (text && element instanceof HTMLTitleElement) element.text = say(text);
    else if (text) fill(element, ...drawText(sayInAll(text)));
    if (label) element.setAttribute(element instanceof HTMLImageElement ? "alt" : "aria-label", say(label));
    if (placeholder) element.setAttribute("placeholder", say(placeholder));
  }
}

/**
 * @param {string} language
 * @param {TextKey | DeclaredKey} key
 * @param {Values} values
 */
export function sayIn(language, key, values = {}) {
  const text = catalogues[language]?.[key] ?? catalogues[english]?.[key] ?? "";
  return text.replace(/\{(\w+)\}/g, (placeholder, name) => String(values[name] ?? placeholder));
}

/**
 * A text in the main language. It is empty for a declared key that has no text.
 * @param {TextKey | DeclaredKey} key
 * @param {Values} [values]
 */
export const say = (key, values) => sayIn(mainLanguage(), key, values);

/**
 * @param {TextKey | DeclaredKey} key
 * @param {Values} [values]
 * @returns {Translations}
 */
export const sayInAll = (key, values) => shown.map((language) => ({ language, text: sayIn(language, key, values) }));

/**
 * Gives each language of a text its own line.
 * @param {string | Translations} text
 * @returns {(string | HTMLElement)[]}
 */
export function drawText(text) {
  if (typeof text === "string") return [text];
  if (text.length === 1) return text.map((only) => only.text);
  return text.map((one) => el("span", { lang: one.language, class: "translation" }, one.text));
}

/**
 * Joins the sentences that are not empty.
 * @param {(string | false | undefined)[]} parts
 */
export const sentences = (...parts) => parts.filter(Boolean).join(" ");

/**
 * @param {"seconds" | "minutes" | "queued"} what
 * @param {number} count
 */
export const sayCount = (what, count) => say(`count.${what}_${count === 1 ? "one" : "other"}`, { count });

/**
 * The daemon's messages are English, and often more exact than the declared text. Other languages get the declared text.
 * @param {string} message
 * @param {DeclaredKey} key
 * @param {Values} [values]
 */
export function translateMessage(message, key, values) {
  return mainLanguage() !== english && catalogues[mainLanguage()]?.[key] ? say(key, values) : message;
}

/** @param {{ code: ReasonCode | "unreachable", message: string, figures?: Reason["figures"] }} reason */
export function sayReason({ code, message, figures = {} }) {
  const { balance, due, held, limit, window_seconds: seconds = 0 } = figures;
  // The text has its own dollar sign, and the daemon leaves out a figure that is zero.
  const figure = (amount = "0.00") => dollars(amount).slice(1);
  const window = seconds >= 120 ? sayCount("minutes", Math.floor(seconds / 60)) : sayCount("seconds", seconds);
  return translateMessage(message, `reason.${code}`, { balance: figure(balance), due: figure(due), held: figure(held), limit: figure(limit), window });
}
