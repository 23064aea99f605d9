// Tells a keyboard-mode barcode scanner from a person. Each key is held back
// until the next one shows whose it is, so nothing of a scan is ever typed.

/** Keys closer together than this belong to one run. Too short a wait to notice. */
const runGapMs = 50;
/** No person averages this little between four keys, or keeps up a run of eight. */
const machineGapMs = 30;
/** How long a code that has ended waits for its CR, LF or Tab. */
const endGapMs = 150;
/** How long an unfinished code may stall, as it does over Bluetooth. */
const stallMs = 1500;
/** An Enter this soon after a scan is still the scanner's. */
const lateEnterMs = 700;
/** Text that opens like a code and is this long is one, however slowly it came. */
const shortestCode = 24;
/** One more than the daemon takes, so that it says that the code is too long. */
const longestCode = 8193;

/** JSON, a symbology id, an ECI escape (which a UK layout types with #), or a BOM. */
const opensLikeCode = /^\s*(?:[{\]\\\uFEFFï]|#(?:#|000|0{0,2}$))/;
const price = /^\s*\$?[\d,]*\.\d+\s*$/;

/** @type {Record<string, string>} */
const namedKeys = { Enter: "\n", Tab: "\t" };
/** @type {Record<string, string>} Scanners send control characters as these, with Ctrl. */
const controlKeys = { j: "\n", m: "\n", i: "\t" };

/**
 * @typedef {object} Listener
 * @property {(text: string) => void} scanned
 * @property {(text: string) => void} typed A person's keys, with "\n" for Enter. The browser has not acted on them.
 * @property {boolean} anyBarcode Whether to catch every barcode, or only what opens like a FanCash code.
 */

/** @param {Listener} listener */
export function listenForScanner(listener) {
  let held = "";
  let firstAt = 0;
  let lastAt = 0;
  let scannedAt = -Infinity;
  let timer = 0;

  const isFast = () => held.length >= 4 && lastAt - firstAt < machineGapMs * (held.length - 1);
  const isScan = () => isFast() || held.length >= (opensLikeCode.test(held) ? shortestCode : 8);

  function patience() {
    if (opensLikeCode.test(held)) {
      const closed = /\}\s*$/.test(held) && held.split("}").length >= held.split("{").length;
      return closed ? endGapMs : stallMs;
    }
    if (!isScan()) return runGapMs;
    return /\s$/.test(held) || price.test(held) ? endGapMs : lateEnterMs;
  }

  function release() {
    clearTimeout(timer);
    const text = held;
    const scan = isScan() && !price.test(text);
    held = "";
    if (scan) {
      scannedAt = lastAt;
      listener.scanned(text);
    } else {
      // A person's Enter comes alone, or rolls off the one key before it.
      listener.typed(text.length <= 2 ? text : text.replace(/[\n\t]/g, ""));
    }
  }

  /** @param {Event} event */
  function swallow(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /**
   * Whether a key could be the first of a scan. A leading Tab or space keeps
   * its usual meaning, which does no harm.
   * @param {string} character
   */
  const mayOpenScan = (character) => (listener.anyBarcode ? !"\t ".includes(character) : opensLikeCode.test(character));

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.isComposing || !event.key || ["Shift", "Control", "Alt", "AltGraph", "CapsLock", "NumLock"].includes(event.key)) return;
    const character = characterOf(event);
    if (held && event.timeStamp - lastAt > patience()) release(); // a busy page runs its timers late
    if (held && (character === undefined || character === "\t")) {
      if (!isScan() && !(character && opensLikeCode.test(held))) release();
      else if (character === undefined) return swallow(event);
    }
    if (character === undefined) return;
    if (!held) {
      const isEnd = "\n\t".includes(character);
      if (isEnd && (event.timeStamp - scannedAt < lateEnterMs || (event.repeat && character === "\n"))) return swallow(event);
      if (event.ctrlKey && isEnd) return;
      if (!mayOpenScan(character)) return;
      firstAt = event.timeStamp;
    }
    swallow(event);
    if (event.repeat) return;
    if (held.length < longestCode) held += character;
    lastAt = event.timeStamp;
    clearTimeout(timer);
    timer = setTimeout(release, patience());
  }

  addEventListener("keydown", onKey, true);
  // Typed keys must land before a tap acts on them or moves the focus.
  addEventListener("pointerdown", () => {
    if (held && (!isScan() || price.test(held))) release();
  }, true);
  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!text.includes("assertion")) return;
    swallow(event);
    listener.scanned(text.slice(0, longestCode));
  }, true);
}

/**
 * @param {KeyboardEvent} event
 * @returns {string | undefined} Nothing for a key that types nothing.
 */
function characterOf(event) {
  const plain = event.getModifierState("AltGraph") || !(event.ctrlKey || event.altKey || event.metaKey);
  if (!plain) return event.ctrlKey ? controlKeys[event.key.toLowerCase()] : undefined;
  return event.key.length === 1 ? event.key : namedKeys[event.key];
}

/**
 * Types held keys into the field that has the focus, within its maxlength.
 * @param {string} text
 */
export function typeIntoField(text) {
  document.execCommand("insertText", false, text);
}
