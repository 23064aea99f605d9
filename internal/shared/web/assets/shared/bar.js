/** @import { Status } from "./types.js" */
import { daemon } from "./daemon.js";
import { part, setText } from "./dom.js";
import { say } from "./language.js";
import { siteName } from "./words.js";

/**
 * Shows the shop and the link in the bar at the top of both screens.
 * @param {Status | null} status Null while the daemon does not answer.
 */
export function showBar(status) {
  const state = status?.link.state ?? "lost";
  part("link").dataset.state = state;
  setText(part("link"), say(state === "lost" ? `bar.no_${daemon.noun}` : `bar.${state}`));
  if (status) setText(part("site"), `${siteName(status.site)} · ${status.venue ? say("bar.all_lanes") : say("bar.lane", { lane: status.site.lane ?? "" })}`);
}
