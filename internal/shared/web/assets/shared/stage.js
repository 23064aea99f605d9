// Draws the one large state of the cashier's screen or the customer's.
/** @import { IconName } from "./icons.js" */
/** @import { Camera } from "./types.js" */
import { el, part, redraw } from "./dom.js";
import { icon } from "./icons.js";
import { showPreview } from "./preview.js";

/**
 * @typedef {"ready" | "scan" | "working" | "slow" | "balance" | "unconfirmed" | "paid" | "question" | "approved" | "partial"
 *   | "offline" | "declined" | "cancelled" | "notice" | "lost"} SceneName
 *
 * @typedef {object} Words
 * @property {SceneName} name Picks the colour and the sound.
 * @property {IconName} icon
 * @property {string} title
 * @property {string} [figure] The one large amount.
 * @property {string} advice
 * @property {string} [aside] A second message, shown apart from the advice.
 */

/** Advice with more characters than this is set smaller, so that it fits. */
const longAdvice = 150;

/**
 * @param {Words} scene
 * @param {Camera | undefined} camera
 */
export function showStage(scene, camera) {
  part("stage").dataset.scene = scene.name;
  redraw(part("words"), scene, () => [
    el("h2", {}, icon(scene.icon), scene.title),
    scene.figure && el("p", { id: "figure", class: scene.figure.length > 8 ? "long" : "" }, scene.figure),
    scene.advice && el("p", { id: "advice", class: scene.advice.length > longAdvice ? "long" : "" }, scene.advice),
    scene.aside && el("p", { id: "aside" }, scene.aside),
  ]);
  const aiming = scene.name === "ready" || scene.name === "scan";
  part("aim").hidden = !aiming;
  showPreview(aiming && camera ? camera.state : "off");
  showCoaching(scene.name === "working" || scene.name === "slow" ? undefined : camera?.advice);
}

const coaching = { closer: "Bring the phone closer", farther: "Hold the phone farther away", hold_still: "Hold the phone still" };

/**
 * Shown over an outcome too, since that is when the next customer holds up a phone.
 * @param {Camera["advice"]} advice
 */
function showCoaching(advice) {
  redraw(part("coaching"), advice ?? "", () => (advice ? [icon("phone"), coaching[advice]] : []));
}
