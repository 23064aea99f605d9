/** @import { Session } from "./types.js" */
import { byId, part, setText } from "../shared/dom.js";
import { drawKeypad } from "../shared/keypad.js";
import { recall, remember } from "../shared/memory.js";
import { asProblem } from "../shared/request.js";
import { signIn } from "./api.js";

const name = byId("name", HTMLInputElement);
const pin = byId("pin", HTMLInputElement);
const enter = byId("enter", HTMLButtonElement);

/**
 * @param {Session} session
 * @param {(session: Session) => void} onSignedIn
 */
export function askForPIN(session, onSignedIn) {
  part("sign-in").hidden = false;
  setText(part("sign-in-hint"), session.demo ? `The demo's PIN is ${session.demo.pin}.` : "Your name is recorded with each refund and every other change.");
  name.value = recall("manager") || (session.demo ? "Manager 1" : "");
  (name.value ? pin : name).focus();

  drawKeypad(part("pin-pad"), "Clear", (key) => {
    if (key === "Clear") pin.value = "";
    else if (key === "Backspace") pin.value = pin.value.slice(0, -1);
    else pin.value = (pin.value + key).slice(0, pin.maxLength);
  });

  part("sign-in").addEventListener("submit", async (event) => {
    event.preventDefault();
    if (enter.disabled) return;
    if (document.activeElement === name && name.value && !pin.value) return pin.focus();
    const who = { name: name.value, pin: pin.value };
    enter.disabled = true;
    pin.value = "";
    setText(part("sign-in-mistake"), "");
    try {
      const opened = await signIn(who);
      remember("manager", who.name.trim());
      part("sign-in").hidden = true;
      onSignedIn(opened);
    } catch (error) {
      setText(part("sign-in-mistake"), asProblem(error).message);
      (name.value.trim() ? pin : name).focus();
    } finally {
      enter.disabled = false;
    }
  });
}
