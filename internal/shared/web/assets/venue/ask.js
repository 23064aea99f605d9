// Asks before something that cannot be undone.
/** @import { Child } from "../shared/dom.js" */
import { button, el, setText } from "../shared/dom.js";
import { asProblem } from "../shared/request.js";

/** Dispatches "done" after each confirmed action. */
export const actionEvents = new EventTarget();

/**
 * @param {string} title
 * @param {string} verb
 * @param {() => Promise<unknown>} action
 * @param {Child[]} words
 */
export function ask(title, verb, action, ...words) {
  const mistake = el("p", { class: "mistake", role: "alert" });
  const confirm = button({ id: "ask-confirm", class: "danger" }, async () => {
    confirm.disabled = true;
    try {
      await action();
      dialog.close();
      actionEvents.dispatchEvent(new Event("done"));
    } catch (error) {
      setText(mistake, asProblem(error).message);
    }
    confirm.disabled = false;
  }, verb);
  const dialog = el("dialog", { id: "ask", "aria-label": title }, el("div", { class: "stack" },
    el("h2", {}, title), ...words, mistake, el("div", { class: "choices" }, button({}, () => dialog.close(), "Back"), confirm)));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
