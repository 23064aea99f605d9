// The keyboard: a person's keys work the keypad, and a scanner's go to the daemon.
import { listenForScanner } from "../shared/wedge.js";
import { append, erase, setAmount } from "./entry.js";

const inField = () => document.activeElement instanceof HTMLInputElement;
const openDialog = () => document.querySelector("dialog[open]");

function blur() {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

/** @param {{ scanned: (code: string) => void, enter: () => void, escape: () => void, whole: () => void }} handlers */
export function wireKeys({ scanned, enter, escape, whole }) {
  listenForScanner({ scanned });

  addEventListener("keydown", (event) => {
    if (openDialog() || event.ctrlKey || event.altKey || event.metaKey) return;
    const { key } = event;
    if (inField()) {
      if (key === "Escape" || key === "Enter") blur();
    } else if (key === "Escape") escape();
    else if (key === "Backspace") erase();
    // A button that has the focus keeps its Enter and its space.
    else if ((key === "Enter" || key === " ") && document.activeElement !== document.body) return;
    else if (key === "Enter") enter();
    else if ([...key].length === 1) {
      event.preventDefault();
      blur(); // so that Enter charges, and does not press the button that had the focus
      if (key === "*") whole();
      else append(key); // also a space: dropping that of "12 50" would charge 1250 dollars
    }
  });

  addEventListener("paste", (event) => {
    if (!inField() && !openDialog()) setAmount(event.clipboardData?.getData("text").trim() ?? "");
  });

  // After a tap on the keypad the next key belongs to the amount, not to a field.
  addEventListener("click", (event) => {
    if (event.detail > 0 && !openDialog() && event.target instanceof Element && event.target.closest("button")) blur();
  });
}
