/** The daemon sends an event every 2 s. After three missed events the stream counts as lost. */
const silenceMs = 6000;
const retryMs = 1000;

/**
 * Follows the lane for as long as the page is open. EventSource alone would
 * not notice a daemon that hangs, and gives up for good after a refusal.
 * @template View
 * @param {string} path
 * @param {(view: View) => void} onLane
 * @param {() => void} onLost
 */
export function follow(path, onLane, onLost) {
  const source = new EventSource(path);
  let watchdog = setTimeout(drop, silenceMs);

  function drop() {
    clearTimeout(watchdog);
    source.close();
    onLost();
    setTimeout(() => follow(path, onLane, onLost), retryMs);
  }

  source.addEventListener("error", drop);
  source.addEventListener("lane", (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(drop, silenceMs);
    onLane(JSON.parse(event.data));
  });
}
