/** @import { Status } from "../shared/types.js" */
/** @import { IconName } from "../shared/icons.js" */
import { el, part, redraw } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars } from "../shared/money.js";
import { counted } from "../shared/words.js";

/** @typedef {{ code: string, severity: string, icon: IconName, lead?: string, message: string }} Banner */

/** @param {Status | null} status Null while the daemon does not answer. */
export function showBanners(status) {
  /** @type {Banner[]} */
  const banners = status
    ? bannersFor(status)
    : [{ code: "daemon_lost", severity: "critical", icon: "plug", lead: "The kiosk is not answering.", message: "If this lasts, tell the manager." }];
  redraw(part("banners"), banners, () =>
    banners.map((banner) =>
      el("p", { class: banner.severity, "data-code": banner.code },
        icon(banner.icon), el("span", {}, banner.lead && el("strong", {}, `${banner.lead} `), banner.message))));
}

/**
 * @param {Status} status
 * @returns {Banner[]}
 */
function bannersFor({ warnings, link, queue, offline }) {
  const queued = `${counted(queue.queued, "sale")} queued${queue.queued > 0 ? ` (${dollars(queue.queued_amount)})` : ""}.`;
  const limits = offline.accepting
    ? `Room for ${dollars(offline.room)} more, up to ${dollars(offline.max_sale)} a sale, for ${timeLeft(offline.seconds_left)}.`
    : (offline.reason?.message ?? "The offline limit is used up. Ask for another way to pay.");
  /** @type {Record<string, Partial<Banner>>} The causes, which can be long, are on the manager's page. */
  const reworded = {
    link_down: { icon: "offline", lead: "Offline.", message: `${queued} ${limits}` },
    camera_lost: { lead: "The camera is not working.", message: "Check its cable, or tell the manager." },
    serial_lost: { lead: "The scanner is not working.", message: "Check its cable, or tell the manager." },
  };
  /** @type {Banner[]} */
  const banners = warnings.map((warning) => ({ ...warning, icon: "alert", ...reworded[warning.code] }));
  if (link.state === "up" && queue.queued > 0) {
    banners.push({ code: "draining", severity: "notice", icon: "sync", lead: "Collecting.", message: queued });
  }
  return banners;
}

/** @param {number} seconds */
function timeLeft(seconds) {
  const minutes = Math.ceil(seconds / 60);
  return minutes < 120 ? counted(minutes, "minute") : `about ${counted(Math.round(minutes / 60), "hour")}`;
}
