import { asProblem } from "../shared/request.js";

/** A view may keep the kiosk busy for a tenth of the time. */
const restFactor = 9;

/**
 * Keeps a view of the selection fresh. Over years of sales one load may take a
 * while, so a newer selection abandons it, and a routine refresh rests after it.
 * @template T
 * @param {HTMLElement} view Is marked busy while it shows an older selection.
 * @param {(signal: AbortSignal) => Promise<T>} load
 * @param {(reply: T) => void} show
 * @param {(words: string) => void} fail
 */
export function liveView(view, load, show, fail) {
  let loading = new AbortController();
  let restsUntil = 0;

  async function run() {
    loading.abort();
    const { signal } = (loading = new AbortController());
    const start = performance.now();
    restsUntil = Infinity;
    try {
      const reply = await load(signal);
      if (signal.aborted) return;
      show(reply);
      restsUntil = performance.now() + (performance.now() - start) * restFactor;
    } catch (error) {
      if (signal.aborted) return;
      restsUntil = 0;
      const { code, message } = asProblem(error);
      if (code === "unreachable") return; // the page says so, above what it last knew
      fail(message);
    }
    view.ariaBusy = "false";
  }

  return {
    /** @param {boolean} changed Whether something is known to have changed. */
    refresh: (changed) => (changed || performance.now() >= restsUntil ? run() : Promise.resolve()),
    restart() {
      view.ariaBusy = "true";
      return run();
    },
  };
}
