// Keeps the keys of a keyboard-mode barcode scanner from acting on the page. Each key is
// delayed until the timing shows who pressed it. A person's key is then replayed.
// A scanner's keys become a scan, and never type, submit or navigate.
/** @import { Stroke } from "./readings.js" */
import { saleOnReceipt, usCharacter } from "./readings.js";
import { isReplayed, saveField, needsRealKeys, replay } from "./replay.js";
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
 * A page's own keydown listeners still get a person's keys, a moment late.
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

  function endRun() {
    clearTimeout(timer);
    endNumber();
    const ended = run;
    run = null;
    if (ended?.isScan) {
      scannedAt = ended.lastAt;
      restoreField();
      deliver(ended.readings.best());
    } else if (ended) {
      // A person presses Enter alone, or quickly after one other key. In a longer run, drop Enter and Tab.
      const typed = ended.delayed.length <= 2 && !ended.hasNumbered ? ended.delayed : ended.delayed.replace(/[\n\t]/g, "");
      [...typed].forEach(replay);
    }
  }

  const maxGapMs = () => (digits ? stallMs : (run?.maxGapMs ?? 0));

  /** @param {Event} event */
  function extendRun({ timeStamp }) {
    if (!run) restoreField = saveField();
    run ??= new Run(timeStamp);
    run.lastAt = timeStamp;
    return run;
  }

  function restartTimer() {
    clearTimeout(timer);
    timer = setTimeout(endRun, maxGapMs());
  }

  function endNumber() {
    if (!digits) return;
    const typed = String.fromCharCode(Number(digits)).replace("\r", "\n");
    digits = "";
    run?.add({ typed, code: "", shift: false, dead: false }, { delayed: true, numbered: true });
    restartTimer();
  }

  /** @param {Event} event */
  function swallow(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    if (isReplayed(event) || !event.key) return; // a browser's autofill sends no key
    if (run && event.timeStamp - run.lastAt > maxGapMs()) endRun(); // a busy page runs its timers late
    // With NumLock off these are Back, Forward and Home, so not even the first may reach the browser.
    const digit = event.altKey && !event.ctrlKey && /^Numpad(\d)$/.exec(event.code)?.[1];
    if (digit) {
      swallow(event);
      extendRun(event);
      digits += digit;
      return restartTimer();
    }
    if (modifiers.includes(event.key)) {
      if (event.key === "Alt" && !event.repeat) endNumber();
      return;
    }
    endNumber();

    const stroke = strokeOf(event);
    if (run && !run.isMachine && (!stroke || (stroke.typed === "\t" && !run.opensLikeCode))) endRun();
    const isLate = !run && event.timeStamp - scannedAt < lateEnterMs;
    if (!stroke) {
      if (run || (isLate && event.ctrlKey)) swallow(event);
      return;
    }
    if (!run && ["\n", "\t"].includes(stroke.typed)) {
      if (isLate || (event.repeat && stroke.typed === "\n")) return swallow(event);
      if (event.ctrlKey || stroke.typed === "\t") return; // a person's shortcut; a Tab ahead of a code does no harm
    }

    // A key that cannot be replayed reaches the page until the run is clearly a scanner's. The field is then restored.
    const replayable = stroke.typed !== "" && !event.isComposing && (stroke.typed === "\n" || !needsRealKeys());
    const delayed = replayable || !!run?.isMachine;
    if (delayed) swallow(event);
    if (event.repeat) return;
    const current = extendRun(event);
    current.add(stroke, { delayed });
    restartTimer();
  }

  addEventListener("keydown", onKeyDown, true);
  addEventListener("keyup", (event) => {
    if (event.key !== "Alt" || !digits) return;
    swallow(event);
    extendRun(event);
    endNumber();
  }, true);
  // Windows types a numbered character when Alt is let go, whatever became of the keys.
  for (const type of ["keypress", "beforeinput"]) {
    addEventListener(type, (event) => {
      if (digits || run?.hasNumbered) swallow(event);
    }, true);
  }
  // Typed keys must land before a tap acts on them or moves the focus.
  addEventListener("pointerdown", () => {
    if (run && !run.isScan) endRun();
  }, true);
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
  const dead = key === "Dead" || (key === "Process" && !event.isComposing); // in a text field, Linux calls a dead key "Process"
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
