// A keyboard on the screen, since a kiosk's Linux often has none. It opens
// when a finger, and not a mouse, taps a text field.
import { el } from "./dom.js";
import { icon } from "./icons.js";
import { keepFocusOff } from "./keypad.js";
import { say } from "./language.js";
import { typeIntoField } from "./replay.js";

const rows = ["1234567890", "qwertyuiop", "asdfghjklñ'", "zxcvbnm-_/."];

export function offerTouchKeys() {
  let byFinger = false;
  /** @param {Event} event */
  const tappedField = ({ target }) => {
    const field = target instanceof Element && !target.closest(".touchkeys") && target.closest("label")?.control;
    return byFinger && field instanceof HTMLInputElement && field.type === "text" && !field.disabled ? field : null;
  };
  addEventListener("pointerdown", (event) => {
    byFinger = event.pointerType === "touch";
  }, true);
  addEventListener("keydown", () => {
    byFinger = false;
  }, true);
  addEventListener("mousedown", (event) => {
    if (tappedField(event)) event.preventDefault();
  });
  addEventListener("click", (event) => {
    const field = tappedField(event);
    if (!field) return;
    event.preventDefault();
    edit(field);
  });
}

/** @param {HTMLInputElement} field */
function edit(field) {
  const name = field.labels?.[0]?.querySelector("span")?.textContent ?? "";
  const copy = el("input", { type: "text", inputmode: "none", autocomplete: "off", spellcheck: "false", maxlength: String(field.maxLength) });
  const dialog = el("dialog", { class: "touchkeys", "aria-label": name });

  /**
   * @param {Node | string} face
   * @param {() => void} press
   * @param {Record<string, string>} attributes
   */
  const key = (face, press, attributes = {}) => {
    const element = el("button", { type: "button", ...attributes }, face);
    element.addEventListener("click", press);
    return element;
  };
  /** @param {string} text */
  const type = (text) => {
    copy.focus();
    typeIntoField(dialog.classList.contains("capitals") ? text.toUpperCase() : text);
  };
  const erase = () => {
    copy.focus();
    document.execCommand("delete");
  };
  const toggleCapitals = () => {
    const capitals = dialog.classList.toggle("capitals");
    shift.setAttribute("aria-pressed", String(capitals));
  };
  const shift = key(say("keys.capitals"), toggleCapitals, { "aria-pressed": "false" });

  dialog.append(
    el("label", { class: "field" }, el("span", {}, name), copy),
    ...rows.map((row) => el("div", { class: "letters" }, ...[...row].map((letter) => key(letter, () => type(letter), { "data-key": letter })))),
    el("div", {},
      shift,
      key(say("keys.space"), () => type(" "), { class: "space", "data-key": " " }),
      key(icon("erase"), erase, { "aria-label": say("keys.delete"), "data-key": "Backspace" }),
      key(say("keys.done"), () => dialog.close(), { class: "primary", "data-key": "Done" })),
  );
  keepFocusOff(dialog);
  copy.value = field.value;
  copy.addEventListener("input", () => {
    field.value = copy.value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
  copy.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // or it would go on to submit the form underneath
    dialog.close();
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  if (field.inputMode === "decimal") copy.select();
}
