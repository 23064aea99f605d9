/** @import { Status } from "./types.js" */
import { daemon } from "./daemon.js";
import { part, setText } from "./dom.js";
import { siteName } from "./words.js";

const linkWords = { up: "Online", down: "Offline", unknown: "Connecting" };

/**
 * Shows the shop and the link in the bar at the top of both screens.
 * @param {Status | null} status Null while the daemon does not answer.
 */
export function showBar(status) {
  const state = status?.link.state ?? "lost";
  part("link").dataset.state = state;
  setText(part("link"), state === "lost" ? `No ${daemon.noun}` : linkWords[state]);
  if (status) setText(part("site"), `${siteName(status.site)} · ${status.venue ? "All lanes" : `Lane ${status.site.lane}`}`);
}
