// Recovers the text that a keyboard-mode scanner sent. The scanner presses keys, and the computer's
// keyboard layout turns them into characters, so the two can disagree. This module reads the same keys
// under each possible set-up, and takes the reading that looks most like a code. It needs no table of layouts.

/**
 * One character's worth of keys.
 * @typedef {object} Stroke
 * @property {string} typed What the host made of it. Empty for a dead key, or one that an input method took.
 * @property {string} code The key's place on the keyboard. Empty for a character that was given by its number.
 * @property {boolean} shift
 * @property {boolean} dead
 * @property {boolean} [capsLock] If the browser says that it is on.
 */

/** Each key of a US keyboard that is no letter or digit, without Shift and with it. */
const usSigns = new Map(Object.entries({
  Backquote: "`~", Minus: "-_", Equal: "=+", BracketLeft: "[{", BracketRight: "]}", Backslash: "\\|", IntlBackslash: "\\|",
  Semicolon: ";:", Quote: "'\"", Comma: ",<", Period: ".>", Slash: "/?", Space: "  ",
  NumpadDecimal: "..", NumpadSubtract: "--", NumpadAdd: "++", NumpadMultiply: "**", NumpadDivide: "//",
}));
const aboveDigits = ")!@#$%^&*(";

/**
 * What a key types on a US keyboard, if anything.
 * @param {string} code
 * @param {boolean} shift
 */
export function usCharacter(code, shift) {
  const [, row, face = ""] = /^(Key|Digit|Numpad)(.)$/.exec(code) ?? [];
  if (row === "Key") return shift ? face : face.toLowerCase();
  if (row) return shift && row === "Digit" ? aboveDigits[Number(face)] : face;
  return usSigns.get(code)?.[Number(shift)];
}

/**
 * @param {string} text
 * @param {boolean} upper
 */
const inCase = (text, upper) => (upper ? text.toUpperCase() : text.toLowerCase().replace("\u0307", "")); // lowering a Turkish İ leaves a combining dot

/** The keys of one run, as text. */
export class Readings {
  // There are four readings. The scanner is set to the host's layout or to the US layout. It either
  // allows for Caps Lock, or ignores it; in the ByShift readings only Shift gives a letter's case.
  #host = "";
  #hostByShift = "";
  #us = "";
  #usByShift = "";
  #capsLock = false;
  #afterDeadKey = false;

  /** @param {Stroke} stroke */
  add({ typed, code, shift, dead, capsLock }) {
    // A scanner follows a dead key with a space. The only dead-key character in a code is the quotation mark.
    const host = dead ? '"' : this.#afterDeadKey && code === "Space" ? "" : typed;
    this.#afterDeadKey = dead;
    this.#host += host;
    this.#hostByShift += code ? inCase(host, shift) : host;

    if (capsLock) this.#capsLock = true;
    else if (code.startsWith("Key") && typed.toUpperCase() !== typed.toLowerCase()) this.#capsLock = (typed === typed.toUpperCase()) !== shift;
    const us = usCharacter(code, shift) ?? typed;
    this.#usByShift += us;
    this.#us += code.startsWith("Key") ? inCase(us, shift !== this.#capsLock) : us;
  }

  /** The likeliest set-up comes first. */
  all() {
    return [this.#usByShift, this.#us, this.#host, this.#hostByShift];
  }

  /** The reading that looks most like a code. If none does, the text as the host typed it. */
  best() {
    return this.all().reduce((best, text) => (score(text) > score(best) ? text : best), score(this.#host) > 0 ? "" : this.#host);
  }
}

/**
 * The sale's id, if the text is a receipt's code.
 * @param {string} text
 */
export const saleOnReceipt = (text) => /^\s*(?:\]Q\d)?(?:\\{1,2}\d{6})?(S\d+-[0-9A-Z]{8})\s*$/i.exec(text)?.[1]?.toUpperCase();

/**
 * Counts the signs that a text is a correctly read code. A code that was cut short
 * still has some, so that the daemon can say what is wrong with it.
 * @param {string} text
 */
function score(text) {
  if (saleOnReceipt(text)) return Infinity;
  const [, ...parts] = /"assertion"\s*:\s*"([\w-]+)\.([\w-]+)\.[\w.-]*"/.exec(text) ?? [];
  const signs = [/\{\s*"/.test(text), text.includes('"assertion"'), text.includes("eyJ"), /"balance"\s*:\s*"?\d+(\.\d*)?"?\s*[,}]/.test(text),
    ...parts.map(holdsJSON)];
  return signs.filter(Boolean).length;
}

/** @param {string} base64url */
function holdsJSON(base64url) {
  try {
    JSON.parse(atob(base64url.replaceAll("-", "+").replaceAll("_", "/")));
    return true;
  } catch {
    return false;
  }
}
