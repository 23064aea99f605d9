// Replays a key that was delayed and turned out to be a person's, with the effect that the browser would have given it.

/** @type {WeakSet<Event>} */
const replayed = new WeakSet();

/** @param {Event} event */
export const isReplayed = (event) => replayed.has(event);

const pressable = "button, summary, input:is([type=button], [type=submit], [type=checkbox], [type=radio])";

/**
 * Sends a keydown event, and then performs the key's default action unless a listener prevented it.
 * @param {string} character "\n" for Enter.
 */
export function replay(character) {
  const focused = document.activeElement ?? document.body;
  const event = new KeyboardEvent("keydown", { key: character === "\n" ? "Enter" : character, bubbles: true, cancelable: true });
  replayed.add(event);
  const prevented = !focused.dispatchEvent(event);
  if (prevented || !(focused instanceof HTMLElement)) return;
  if (character === "\n" && (focused instanceof HTMLInputElement || focused instanceof HTMLSelectElement)) submit(focused.form);
  else if (character === "\n" && focused.matches(`a, ${pressable}`)) focused.click();
  else if (character === " " && focused.matches(pressable)) focused.click();
  else if (focused.matches(":read-write")) typeIntoField(character);
  else if (character === " ") scrollBy(0, 0.9 * innerHeight);
}

/** @param {HTMLFormElement | null} form */
function submit(form) {
  const button = [...(form?.elements ?? [])].find((control) => "type" in control && control.type === "submit");
  if (button instanceof HTMLElement) button.click(); // a disabled button ignores the click
  else form?.requestSubmit();
}

/**
 * Types into the field that has the focus, within its maxlength.
 * @param {string} text
 */
export function typeIntoField(text) {
  document.execCommand("insertText", false, text);
}

/** Whether the focus is on a control that ignores replayed keys. */
export const needsRealKeys = () => !!document.activeElement?.matches("select, input:is([type=date], [type=time], [type=datetime-local])");

/** Saves the focused field's value, and returns a function that restores it. */
export function saveField() {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement || field instanceof HTMLSelectElement)) return () => {};
  const value = field.value;
  return () => {
    if (field.value === value) return;
    field.value = value;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  };
}
