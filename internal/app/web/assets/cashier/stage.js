// Draws the one large state.
/** @import { Action, Scene } from "./scenes.js" */
/** @import { Lane } from "../shared/types.js" */
import { button, el, part, redraw, setText } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { showPreview } from "./preview.js";

/** A scan's last seconds are counted down, so that its end is no surprise. */
const lapseWarningSeconds = 20;

/** @type {Record<Action, string>} */
const labels = { whole: "Use the whole balance", dismiss: "Clear", withdraw: "Cancel", next: "Next customer" };

/**
 * @param {Scene} scene
 * @param {Lane | null} lane
 * @param {Record<Action, () => void>} handlers
 */
export function showScene(scene, lane, handlers) {
  part("stage").dataset.scene = scene.name;
  redraw(part("words"), scene, () => [
    el("h2", {}, icon(scene.icon), scene.title),
    scene.figure && el("p", { id: "figure", class: scene.figure.length > 8 ? "long" : "" }, scene.figure),
    scene.advice && el("p", { id: "advice" }, scene.advice),
    scene.aside && el("p", { id: "aside" }, scene.aside),
  ]);
  redraw(part("actions"), scene.actions, () =>
    scene.actions.map((action) => button({ id: action, class: action === "next" || action === "whole" ? "lead" : "" }, handlers[action], labels[action])));

  const aiming = scene.name === "ready" || scene.name === "scan";
  part("aim").hidden = !aiming;
  showPreview(aiming && lane ? lane.status.camera.state : "off");

  const seconds = scene.actions.includes("dismiss") ? lane?.customer?.expires_in_seconds : undefined;
  part("lapse").hidden = seconds === undefined || seconds > lapseWarningSeconds;
  setText(part("lapse"), `This scan lapses in ${seconds} s`);
}
