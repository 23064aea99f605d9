// Keeps a keyboard-mode barcode scanner off the page. Each key is held back until
// the next one shows whose it is: a person's is then replayed, and a scanner's
// types, submits and navigates nothing.
/** @import { Stroke } from "./readings.js" */
import { saleOnReceipt, usCharacter } from "./readings.js";
import { isReplayed, markField, needsRealKeys, replay } from "./replay.js";
import { lateEnterMs, longestCode, Run, stallMs } from "./run.js";

const modifiers = ["Shift", "Control", "Alt", "AltGraph", "CapsLock", "NumLock"];
/** @type {Record<string, string>} */
const namedKeys = { Enter: "\n", Tab: "\t" };
/** @type {Record<string, string>} Scanners send control characters as these, with Ctrl. */
const controlKeys = { j: "\n", m: "\n", i: "\t" };

/**
 * @typedef {object} Listener
 * @property {(text: string) => void} scanned
 * @property {(saleID: string) => void} [receipt] Takes a receipt's code in place of scanned.
 */

/**
 * A page's own keydown listeners go on hearing a person's keys, a moment late.
 * @param {Listener} listener
 */
export function listenForScanner(listener) {
  /** @type {Run | null} */
  let run = null;
  /** The digits so far of a character that is being given with Alt and the number pad. */
  let digits = "";
  let restoreField = () => {};
  let scannedAt = -Infinity;
  let timer = 0;

  /** @param {string} text */
  function deliver(text) {
    const sale = saleOnReceipt(text);
    if (sale && listener.receipt) listener.receipt(sale);
    else listener.scanned(sale ?? text);
  }

  function release() {
    clearTimeout(timer);
    endNumber();
    const ended = run;
    run = null;
    if (ended?.isScan) {
      scannedAt = ended.lastAt;
      restoreField();
      deliver(ended.readings.best());
    } else if (ended) {
      // A person's Enter comes alone, or rolls off the one key before it.
      const typed = ended.held.length <= 2 && !ended.hasNumbered ? ended.held : ended.held.replace(/[\n\t]/g, "");
      [...typed].forEach(replay);
    }
  }

  const patience = () => (digits ? stallMs : (run?.patience ?? 0));

  /** @param {Event} event */
  function join({ timeStamp }) {
    if (!run) restoreField = markField();
    run ??= new Run(timeStamp);
    run.lastAt = timeStamp;
    return run;
  }

  function wait() {
    clearTimeout(timer);
    timer = setTimeout(release, patience());
  }

  function endNumber() {
    if (!digits) return;
    const typed = String.fromCharCode(Number(digits)).replace("\r", "\n");
    digits = "";
    run?.add({ typed, code: "", shift: false, dead: false }, { held: true, numbered: true });
    wait();
  }

  /** @param {Event} event */
  function swallow(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    if (isReplayed(event) || !event.key) return; // a browser's autofill sends no key
    if (run && event.timeStamp - run.lastAt > patience()) release(); // a busy page runs its timers late
    // With NumLock off these are Back, Forward and Home, so not even the first may reach the browser.
    const digit = event.altKey && !event.ctrlKey && /^Numpad(\d)$/.exec(event.code)?.[1];
    if (digit) {
      swallow(event);
      join(event);
      digits += digit;
      return wait();
    }
    if (modifiers.includes(event.key)) return event.key === "Alt" && !event.repeat ? endNumber() : undefined;
    endNumber();

    const stroke = strokeOf(event);
    if (run && !run.isMachine && (!stroke || (stroke.typed === "\t" && !run.opensLikeCode))) release();
    const isLate = !run && event.timeStamp - scannedAt < lateEnterMs;
    if (!stroke) return run || (isLate && event.ctrlKey) ? swallow(event) : undefined;
    if (!run && ["\n", "\t"].includes(stroke.typed)) {
      if (isLate || (event.repeat && stroke.typed === "\n")) return swallow(event);
      if (event.ctrlKey || stroke.typed === "\t") return; // a person's shortcut; a Tab ahead of a code does no harm
    }

    // What cannot be replayed goes through until the run is plainly a machine's, and is undone then.
    const replayable = stroke.typed !== "" && !event.isComposing && (stroke.typed === "\n" || !needsRealKeys());
    const held = replayable || !!run?.isMachine;
    if (held) swallow(event);
    if (event.repeat) return;
    join(event).add(stroke, { held });
    wait();
  }

  addEventListener("keydown", onKeyDown, true);
  addEventListener("keyup", (event) => {
    if (event.key !== "Alt" || !digits) return;
    swallow(event);
    join(event);
    endNumber();
  }, true);
  // Windows types a numbered character when Alt is let go, whatever became of the keys.
  for (const type of ["keypress", "beforeinput"]) addEventListener(type, (event) => (digits || run?.hasNumbered) && swallow(event), true);
  // Typed keys must land before a tap acts on them or moves the focus.
  addEventListener("pointerdown", () => run && !run.isScan && release(), true);
  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!text.includes("assertion")) return;
    swallow(event);
    deliver(text.slice(0, longestCode));
  }, true);
}

/**
 * @param {KeyboardEvent} event
 * @returns {Stroke | undefined} Nothing for a key that types on no keyboard, and for a shortcut.
 */
function strokeOf(event) {
  const { key, code, shiftKey: shift, ctrlKey, altKey } = event;
  const dead = key === "Dead" || (key === "Process" && !event.isComposing); // which is Linux's name for it in a text field
  const stroke = { code, shift, dead, capsLock: event.getModifierState("CapsLock") };
  const character = /^[A-Z][A-Za-z\d]+$/.test(key) ? "" : key; // the others are names, like ArrowLeft
  // Windows reports AltGr as Ctrl and Alt, and macOS its Option as Alt.
  const isThirdLevel = event.getModifierState("AltGraph") || (altKey && (ctrlKey || /^[!-/:-@[-`{-~]$/.test(key)));
  if (event.metaKey || (altKey && !isThirdLevel)) return undefined;
  if (ctrlKey && !isThirdLevel) {
    const typed = controlKeys[key.toLowerCase()] ?? controlKeys[usCharacter(code, false) ?? ""];
    return typed && !shift ? { ...stroke, typed, code: "" } : undefined;
  }
  const typed = namedKeys[key] ?? character;
  return typed || usCharacter(code, shift) ? { ...stroke, typed } : undefined;
}
