// What the venue stands to lose by offline sales, against its cap.
/** @import { Venue } from "./types.js" */
import { button, el, redraw } from "../shared/dom.js";
import { cents, dollars, isZero } from "../shared/money.js";
import { resume } from "./api.js";
import { ask } from "./ask.js";

export const exposure = el("div", { id: "exposure" });

/** @param {Venue} venue */
export function showExposure({ exposure: e, restored }) {
  redraw(exposure, [e, restored], () => {
    const parts = /** @type {const} */ (["lost", "queued", "reserved"]).filter((kind) => !isZero(e[kind]));
    const words = `${dollars(e.total)} of ${dollars(e.cap)}`;
    return [
      el("p", {}, el("strong", {}, "Offline risk "), el("span", { class: "sum" }, dollars(e.total)), ` of ${dollars(e.cap)}`),
      el("div", { class: "meter", role: "img", "aria-label": words }, ...parts.map((kind) => {
        const segment = el("span", { class: kind });
        segment.style.width = `calc(${(cents(e[kind]) * 1000n) / cents(e.cap)}% / 10)`;
        return segment;
      })),
      el("p", { class: "muted" },
        ...parts.map((kind) => el("span", { class: `key ${kind}` }, `${dollars(e[kind])} ${kind}`)),
        !isZero(e.alone) && el("span", {}, `Lanes that the hub cannot hear may have taken up to ${dollars(e.alone)} more.`)),
      restored && button({ id: "resume" }, askToResume, "Stop waiting for the lanes"),
    ];
  });
}

const askToResume = () => ask("Stop waiting for the lanes?", "Resume refunds", resume,
  el("p", {}, "The hub was restored, and a lane that it has not heard since may know of a refund that it has forgotten. That refund could be made a second time."));
