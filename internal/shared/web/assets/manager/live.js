import { asProblem } from "../shared/request.js";

/** After a load, a view waits this many times as long. That keeps the daemon busy for at most a tenth of the time. */
const waitFactor = 9;

/**
 * Keeps a view of the selection fresh. Over years of sales one load may take a
 * while, so a newer selection aborts the load, and a routine refresh waits after it.
 * @template T
 * @param {HTMLElement} view Is marked busy while it shows an older selection.
 * @param {(signal: AbortSignal) => Promise<T>} load
 * @param {(reply: T) => void} show
 * @param {(words: string) => void} fail
 */
export function liveView(view, load, show, fail) {
  let loading = new AbortController();
  let nextRefreshAt = 0;

  async function run() {
    loading.abort();
    loading = new AbortController();
    const { signal } = loading;
    const start = performance.now();
    nextRefreshAt = Infinity;
    try {
      const reply = await load(signal);
      if (signal.aborted) return;
      show(reply);
      nextRefreshAt = performance.now() + (performance.now() - start) * waitFactor;
    } catch (error) {
      if (signal.aborted) return;
      nextRefreshAt = 0;
      const { code, message } = asProblem(error);
      if (code === "unreachable") return; // the page shows its own message for this, and keeps the last data
      fail(message);
    }
    view.ariaBusy = "false";
  }

  return {
    /** @param {boolean} changed Whether something is known to have changed. */
    refresh: (changed) => (changed || performance.now() >= nextRefreshAt ? run() : Promise.resolve()),
    restart() {
      view.ariaBusy = "true";
      return run();
    },
  };
}
