// The keyboard: a person's keys work the keypad, and a scanner's go to the daemon.
import { listenForScanner, typeIntoField } from "../shared/wedge.js";
import { append, erase, setAmount } from "./entry.js";

const inField = () => document.activeElement instanceof HTMLInputElement;
const openDialog = () => document.querySelector("dialog[open]");

function blur() {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

/** @param {{ scanned: (code: string) => void, enter: () => void, escape: () => void, whole: () => void }} handlers */
export function wireKeys({ scanned, enter, escape, whole }) {
  function pressEnter() {
    const focused = document.activeElement;
    if (focused instanceof HTMLButtonElement || focused instanceof HTMLAnchorElement) focused.click();
    else if (inField() && openDialog()) focused?.closest("dialog")?.close();
    else if (inField()) blur();
    else if (!openDialog()) enter();
  }

  /** @param {string} character */
  function press(character) {
    if (character === "\n") return pressEnter();
    if (inField()) return typeIntoField(character);
    if (openDialog()) return;
    blur(); // so that Enter charges, and does not press the button that had the focus
    if (character === "*") whole();
    else append(character);
  }

  listenForScanner({ anyBarcode: true, scanned, typed: (text) => [...text].forEach(press) });

  addEventListener("keydown", (event) => {
    if (openDialog()) return;
    if (event.key === "Escape" && inField()) blur();
    else if (event.key === "Escape") escape();
    else if (event.key === "Backspace" && !inField()) erase();
    // Dropping the space of "12 50" would charge 1250 dollars.
    else if (event.key === " " && document.activeElement === document.body) append(" ");
  });

  addEventListener("paste", (event) => {
    if (!inField() && !openDialog()) setAmount(event.clipboardData?.getData("text").trim() ?? "");
  });

  // After a tap on the keypad the next key belongs to the amount, not to a field.
  addEventListener("click", (event) => {
    if (event.detail > 0 && !openDialog() && event.target instanceof Element && event.target.closest("button")) blur();
  });
}
