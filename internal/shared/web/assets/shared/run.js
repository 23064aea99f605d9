// A run of keys that came close together, and whether a scanner or a person made it.
/** @import { Stroke } from "./readings.js" */
import { Readings } from "./readings.js";

/** Keys closer together than this belong to one run. A person does not notice so short a delay. */
const runGapMs = 50;
/** No person averages this little between four keys, or keeps up a run of eight. */
const machineGapMs = 30;
/** The time that a scanner may take for a character typed as Alt and a number, which is five keys. A person takes longer. */
const numberedGapMs = 250;
/** How long a code that has ended waits for its CR, LF or Tab. */
const endGapMs = 150;
/** How long an unfinished code may stall, as it does over Bluetooth. */
export const stallMs = 1500;
/** An Enter this soon after a scan is still the scanner's. */
export const lateEnterMs = 700;
/** Text that starts like a code and is this long counts as a code, however slowly it came. */
const shortestCode = 24;
/** One character more than the daemon accepts, so that the daemon reports a longer code as too long. */
export const longestCode = 8193;

/** How a code starts: JSON, a symbology id, an ECI escape (which a UK layout types with #) or a BOM. An incomplete start also matches. */
const opening = /^\s*(?:\{\s*(?:["@“]|$)|\](?:Q|$)|[\\#]{1,2}(?:000|0{0,2}$)|\uFEFF|ï(?:»|$))/;
/** The daemon ignores 16 stray characters on each side of a code. A symbology id and an ECI escape may add 11. */
const openingAfterStrays = /^.{1,27}?\{\s*["@“]/s;
const price = /^\s*\$?[\d,]*\.\d+\s*$/;

export class Run {
  readings = new Readings();
  /** The characters that were kept from the browser. */
  delayed = "";
  #length = 0;
  /** How many of the characters were given by their numbers. */
  #numbered = 0;
  #lastWasNumbered = false;

  /** @param {number} at */
  constructor(at) {
    this.firstAt = at;
    this.lastAt = at;
  }

  /**
   * @param {Stroke} stroke
   * @param {{ delayed: boolean, numbered?: boolean }} how
   */
  add(stroke, { delayed, numbered }) {
    if (this.#length >= longestCode) return;
    this.#length++;
    if (numbered) this.#numbered++;
    this.#lastWasNumbered = !!numbered;
    if (delayed) this.delayed += stroke.typed;
    this.readings.add(stroke);
  }

  get hasNumbered() {
    return this.#numbered > 0;
  }

  /** The readings that open like a FanCash code. */
  #codes() {
    return this.readings.all().filter((text) => opening.test(text) || openingAfterStrays.test(text));
  }

  get opensLikeCode() {
    return this.#codes().length > 0;
  }

  /** Whether the keys come as only a machine sends them. */
  get isMachine() {
    const isFast = this.#length >= 4 && this.lastAt - this.firstAt < machineGapMs * (this.#length - 1);
    return isFast || this.#numbered >= 2 || this.#length >= (this.opensLikeCode ? shortestCode : 8);
  }

  /** A price counts as typing, however fast it comes. */
  get isScan() {
    return this.isMachine && !price.test(this.delayed);
  }

  /** How long the next key may take, and still belong to the run. */
  get maxGapMs() {
    const least = this.#lastWasNumbered ? numberedGapMs : 0;
    if (this.opensLikeCode) {
      const closed = this.#codes().some((text) => /\}[^"]{0,16}\s*$/.test(text) && text.split("}").length >= text.split("{").length);
      return closed ? Math.max(least, endGapMs) : stallMs;
    }
    if (!this.isMachine) return Math.max(least, runGapMs);
    return /\s$/.test(this.delayed) || !this.isScan ? Math.max(least, endGapMs) : lateEnterMs;
  }
}
