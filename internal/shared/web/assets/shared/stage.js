// Draws the one large state of the cashier's screen or the customer's.
/** @import { IconName } from "./icons.js" */
/** @import { Translations } from "./language.js" */
/** @import { Camera } from "./types.js" */
import { el, part, redraw } from "./dom.js";
import { icon } from "./icons.js";
import { drawText, sayInAll } from "./language.js";
import { showPreview } from "./preview.js";

/**
 * @typedef {"ready" | "scan" | "working" | "slow" | "balance" | "unconfirmed" | "paid" | "question" | "approved" | "partial"
 *   | "offline" | "declined" | "cancelled" | "notice" | "lost"} SceneName
 *
 * @typedef {object} Words
 * @property {SceneName} name Picks the colour and the sound.
 * @property {IconName} icon
 * @property {string | Translations} title
 * @property {string} [figure] The one large amount.
 * @property {string | Translations} advice
 * @property {string | Translations} [aside] A second message, shown apart from the advice.
 */

/** Advice with more characters than this is set smaller, so that it fits. */
const longAdvice = 150;

/** @param {string | Translations} text */
const lengthOf = (text) => (typeof text === "string" ? text.length : text.reduce((sum, one) => sum + one.text.length, 0));

/**
 * @param {Words} scene
 * @param {Camera | undefined} camera
 */
export function showStage(scene, camera) {
  part("stage").dataset.scene = scene.name;
  redraw(part("words"), scene, () => [
    el("h2", {}, icon(scene.icon), el("span", {}, ...drawText(scene.title))),
    scene.figure && el("p", { id: "figure", class: scene.figure.length > 8 ? "long" : "" }, scene.figure),
    scene.advice && el("p", { id: "advice", class: lengthOf(scene.advice) > longAdvice ? "long" : "" }, ...drawText(scene.advice)),
    scene.aside && el("p", { id: "aside" }, ...drawText(scene.aside)),
  ]);
  const aiming = scene.name === "ready" || scene.name === "scan";
  part("aim").hidden = !aiming;
  showPreview(aiming && camera ? camera.state : "off");
  showCoaching(scene.name === "working" || scene.name === "slow" ? undefined : camera?.advice);
}

/**
 * Shown over an outcome too, since that is when the next customer holds up a phone.
 * @param {Camera["advice"]} advice
 */
function showCoaching(advice) {
  const words = advice ? sayInAll(`camera.${advice}`) : "";
  redraw(part("coaching"), words, () => (words ? [icon("phone"), el("span", {}, ...drawText(words))] : []));
}
