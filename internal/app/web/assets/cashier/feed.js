/** @import { Lane } from "../shared/types.js" */

/** Three of the daemon's heartbeats. */
const silenceMs = 6000;
const retryMs = 1000;

/**
 * Follows the lane for as long as the page is open. EventSource alone would
 * not notice a daemon that hangs, and gives up for good after a refusal.
 * @param {(lane: Lane) => void} onLane
 * @param {() => void} onLost
 */
export function followLane(onLane, onLost) {
  const source = new EventSource("/cashier/events");
  let watchdog = setTimeout(drop, silenceMs);

  function drop() {
    clearTimeout(watchdog);
    source.close();
    onLost();
    setTimeout(() => followLane(onLane, onLost), retryMs);
  }

  source.addEventListener("error", drop);
  source.addEventListener("lane", (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(drop, silenceMs);
    onLane(JSON.parse(event.data));
  });
}
