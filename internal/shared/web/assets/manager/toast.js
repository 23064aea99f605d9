import { part, setText } from "../shared/dom.js";

const toastMs = 6000;

let timer = 0;

/**
 * Says something for a moment, over any dialog.
 * @param {string} words
 */
export function toast(words) {
  const element = part("toast");
  element.togglePopover(false);
  element.togglePopover(true);
  setText(element, words);
  clearTimeout(timer);
  timer = setTimeout(() => element.togglePopover(false), toastMs);
}
