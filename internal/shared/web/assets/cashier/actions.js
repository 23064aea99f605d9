// The buttons under the large state.
/** @import { Action, Scene } from "./scenes.js" */
/** @import { Customer } from "../shared/types.js" */
import { button, part, redraw, setText } from "../shared/dom.js";
import { mainLanguage, say } from "../shared/language.js";

/** The screen counts down the last seconds before a scan expires. */
const lapseWarningSeconds = 20;

/** @type {Action[]} The first of these that a scene offers is highlighted. A question never highlights its yes. */
const leading = ["rest", "take", "whole", "back", "next"];

/** @type {Action[]} These start disabled for a moment, so that a tap meant for the previous button cannot charge. */
const charging = ["rest", "again", "anyway", "take"];
const reactionMs = 400;

/**
 * @param {Scene} scene
 * @param {Record<Action, () => void>} handlers
 */
export function showActions({ actions, sum = "" }, handlers) {
  const lead = leading.find((action) => actions.includes(action));
  redraw(part("actions"), [actions, sum, mainLanguage()], () => actions.map((action) => {
    const label = say(`action.${action}`, { amount: sum });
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
  setText(part("lapse"), say("scene.lapses", { seconds: seconds ?? 0 }));
}
