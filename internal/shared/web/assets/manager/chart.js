/** @import { Hour, Report } from "./types.js" */
import { el, setText } from "../shared/dom.js";
import { cents, dollars } from "../shared/money.js";
import { counted } from "../shared/words.js";

/** @param {number} hour */
export const hourName = (hour) => `${hour % 12 || 12} ${hour < 12 ? "AM" : "PM"}`;

/**
 * A bar for each hour of the business day.
 * @param {Report} report
 */
export function drawChart({ hours: byClock, time_zone, day_starts_at }) {
  const first = Number.parseInt(day_starts_at, 10);
  const hours = [...byClock.slice(first), ...byClock.slice(0, first)];
  const top = scaleFor(hours);
  const hint = `By hour, ${time_zone.replaceAll("_", " ")} time`;
  const reading = el("span", { id: "reading" }, hint);

  const bars = el("div", { class: "bars" }, ...hours.map((hour) => {
    const words = `${hourName(hour.hour)}: ${counted(hour.sales, "sale")}, ${dollars(hour.captured)} captured, ${dollars(hour.pending)} pending`;
    const bar = el("div", hour.sales > 0 ? { role: "img", "aria-label": words } : {}, segment("pending", hour, top), segment("captured", hour, top));
    bar.addEventListener("pointerenter", () => setText(reading, words));
    return bar;
  }));
  bars.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "mouse") setText(reading, hint);
  });

  return [
    el("figcaption", {}, reading, el("span", { class: "key captured" }, "Captured"), el("span", { class: "key pending" }, "Pending")),
    el("div", { class: "scale", "aria-hidden": "true" }, ...[top, top / 2n, 0n].map((mark) => el("span", {}, `$${(mark / 100n).toLocaleString("en-US")}`))),
    bars,
    el("div", { class: "hours", "aria-hidden": "true" }, ...hours.filter((_, i) => i % 3 === 0).map(({ hour }) => el("span", {}, hourName(hour)))),
  ];
}

/**
 * The first round sum, in cents, that no hour exceeds. Its half is whole dollars too.
 * @param {Hour[]} hours
 */
function scaleFor(hours) {
  for (let unit = 1000n; ; unit *= 10n) {
    const top = [1n, 2n, 3n, 4n, 6n, 8n].map((n) => n * unit).find((sum) => hours.every((hour) => cents(hour.captured) + cents(hour.pending) <= sum));
    if (top) return top;
  }
}

/**
 * @param {"captured" | "pending"} kind
 * @param {Hour} hour
 * @param {bigint} top
 */
function segment(kind, hour, top) {
  const amount = cents(hour[kind]);
  if (amount === 0n) return null;
  const element = el("span", { class: kind });
  element.style.height = `calc(${(amount * 1000n) / top}% / 10)`;
  return element;
}
