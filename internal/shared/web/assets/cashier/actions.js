// The buttons under the large state.
/** @import { Action, Scene } from "./scenes.js" */
/** @import { Customer } from "../shared/types.js" */
import { button, part, redraw, setText } from "../shared/dom.js";

/** The screen counts down the last seconds before a scan expires. */
const lapseWarningSeconds = 20;

/** @type {Record<Action, string>} */
const labels = {
  whole: "Use the whole balance", dismiss: "Clear", withdraw: "Cancel", next: "Next customer", slip: "Print this",
  rest: "Charge the remaining", forget: "New order", again: "Charge this customer again", back: "No, go back", anyway: "Yes, charge", take: "Take",
};

/** @type {Action[]} The first of these that a scene offers is highlighted. A question never highlights its yes. */
const leading = ["rest", "take", "whole", "back", "next"];

/** @type {Action[]} These start disabled for a moment, so that a tap meant for the previous button cannot charge. */
const charging = ["rest", "again", "anyway", "take"];
const reactionMs = 400;

/** @type {Action[]} */
const namingTheSum = ["rest", "anyway", "take"];

/**
 * @param {Scene} scene
 * @param {Record<Action, () => void>} handlers
 */
export function showActions({ actions, sum }, handlers) {
  const lead = leading.find((action) => actions.includes(action));
  redraw(part("actions"), [actions, sum], () => actions.map((action) => {
    const label = namingTheSum.includes(action) ? `${labels[action]} ${sum}` : labels[action];
    const element = button({ id: action, class: action === lead ? "lead" : "" }, handlers[action], label);
    if (charging.includes(action)) {
      element.disabled = true;
      setTimeout(() => {
        element.disabled = false;
      }, reactionMs);
    }
    return element;
  }));
}

/** @param {Customer | null} customer The customer whom the screen shows. */
export function showLapse(customer) {
  const seconds = customer?.expires_in_seconds;
  part("lapse").hidden = seconds === undefined || seconds > lapseWarningSeconds;
  setText(part("lapse"), `This scan lapses in ${seconds} s`);
}
