// How a lane's state is put into words.
/** @import { Lane } from "./types.js" */
import { status } from "../manager/shop.js";
import { warningTitles } from "../shared/declared.js";
import { dollars } from "../shared/money.js";

export const byName = new Intl.Collator("en-US", { numeric: true }).compare;

/** @type {Record<string, string>} */
const cameraNames = { working: "camera on", lost: "camera lost", off: "no camera", starting: "camera starting" };
const stateNames = { retired: "Retired", revoked: "Revoked", left: "Has left" };

/** @param {Lane} lane */
function worstWarning({ trouble, warnings }) {
  const worst = warnings.filter(({ severity }) => severity === trouble);
  // In an outage every lane is offline, so another warning of the same severity says more about this lane.
  return worst.find((warning) => warning.code !== "link_down") ?? worst[0];
}

/** @param {Lane} lane */
export function headline(lane) {
  const code = worstWarning(lane)?.code;
  if (code) return warningTitles[code] ?? code.replaceAll("_", " "); // a newer lane may send a code that is not declared here
  if (lane.state !== "active") return stateNames[lane.state];
  if (lane.closed) return "Closed";
  return lane.behind ? "Catching up" : "OK";
}

export const retireAdvice = "Retire it, so that the hub takes its sales over and can refund them.";

/** @param {Lane} lane */
export const cause = (lane) => worstWarning(lane)?.message ?? (lane.awaits_retire ? retireAdvice : "");

/** @param {Lane} lane */
export function linkWords({ link, silent, state }) {
  const inContact = state === "active" && !silent;
  if (link === "up") return inContact ? "Online" : "Was online";
  if (link === "down") return inContact ? "Offline" : "Was offline";
  return "Link unknown";
}
/** @param {Lane} lane */
export const cameraWords = ({ camera }) => cameraNames[camera] ?? "camera unknown";
/** @param {Lane} lane */
export function queueWords({ queue, state }) {
  if (state === "retired") return "Hub took its queue";
  return queue.queued > 0 ? `${queue.queued} queued: ${dollars(queue.queued_amount)}` : "Nothing queued";
}
/** @param {Lane} lane */
export function contactWords({ last_contact, silent, closed, state }) {
  const minutes = Math.max(1, Math.round((Date.parse(status().time) - Date.parse(last_contact)) / 60_000));
  if (state === "active" && !silent && !closed) return "In contact";
  if (minutes < 60) return `Heard ${minutes} min ago`;
  return minutes < 48 * 60 ? `Heard ${Math.round(minutes / 60)} h ago` : `Heard ${Math.round(minutes / (24 * 60))} days ago`;
}

/** @param {Lane} lane */
export const isBehind = ({ state, version_behind, settings }) => state === "active" && (version_behind || settings === "behind" || settings === "failed");

const settingsNames = { current: "Settings current", behind: "Settings behind", failed: "Settings not applied", own: "Own settings" };
/** @param {Lane} lane */
export const settingsWords = ({ settings }) => settingsNames[settings ?? "own"];
/** @param {Lane} lane */
export const versionWords = ({ version, version_behind }) => (version_behind ? `${version}, behind the hub's ${status().version}` : version);

/**
 * The colour and shape of a lane's card and mark.
 * @param {Lane} lane
 */
export function look({ state, trouble, closed, awaits_retire }) {
  if (trouble !== "none") return trouble;
  if (awaits_retire) return "notice";
  return closed || state !== "active" ? "quiet" : "none";
}

const looksWorstFirst = ["critical", "warning", "notice", "none", "quiet"];

/** @param {Lane} lane */
export const rank = (lane) => looksWorstFirst.indexOf(look(lane));
/** @param {Lane} lane */
export const needsPerson = (lane) => rank(lane) < looksWorstFirst.indexOf("none");
