import { el } from "./dom.js";
import { icon } from "./icons.js";
import { say } from "./language.js";

/**
 * Fills an element with the twelve keys of a number pad.
 * @param {HTMLElement} pad
 * @param {"." | "00" | "Clear"} corner The key to the left of the zero.
 * @param {(key: string) => void} press Gets a digit, the corner key or "Backspace".
 */
export function drawKeypad(pad, corner, press) {
  pad.replaceChildren();
  for (const key of [..."123456789", corner, "0", "Backspace"]) {
    const element = el("button", { type: "button", "data-key": key }, key === "Backspace" ? icon("erase") : key);
    // The data attributes let showLanguages change these words later.
    if (key === "Clear") {
      element.dataset.text = "keys.clear";
      element.textContent = say("keys.clear");
    } else if (key === "Backspace" || key === ".") {
      const label = key === "." ? "keys.point" : "keys.delete";
      element.dataset.label = label;
      element.ariaLabel = say(label);
    }
    element.addEventListener("click", () => press(key));
    pad.append(element);
  }
  keepFocusOff(pad);
}

/**
 * Keeps a tap from focusing a button, where the next Enter would press it again.
 * @param {HTMLElement} area
 */
export function keepFocusOff(area) {
  area.addEventListener("mousedown", (event) => {
    if (event.target instanceof Element && event.target.closest("button")) event.preventDefault();
  });
}
