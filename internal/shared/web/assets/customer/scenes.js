// Chooses the customer's texts for each state of the lane, in all of the shop's languages.
// The display says what the customer can do. The cashier explains why a sale failed.
/** @import { Words } from "../shared/stage.js" */
/** @import { Amount, Display } from "../shared/types.js" */
import { say, sayInAll } from "../shared/language.js";
import { dollars } from "../shared/money.js";

/** @returns {Words} */
export const lostScene = () => ({ name: "lost", icon: "plug", title: sayInAll("customer.one_moment"), advice: sayInAll("customer.help") });

/** @returns {Words} */
export const notReadScene = () => ({ name: "notice", icon: "alert", title: sayInAll("customer.not_read"), advice: sayInAll("customer.scan_again") });

/** @param {Amount | undefined} balance */
const left = (balance) => (balance ? sayInAll("customer.left", { amount: dollars(balance) }) : "");

/**
 * @param {Display} display
 * @returns {Words}
 */
export function sceneOf({ step, amount, remaining, balance, notice, camera }) {
  const figure = amount && dollars(amount);
  const values = { amount: figure ?? "" };
  const device = camera.state === "off" ? "scanner" : "camera";
  const remedy = notice && say(`remedy.${notice}`) ? sayInAll(`remedy.${notice}`) : undefined;
  const aside = notice && (remedy ?? sayInAll("customer.not_accepted"));
  switch (step) {
    case "idle":
      return { name: "ready", icon: "scan", title: sayInAll("customer.ready"), advice: aside ? "" : sayInAll(`customer.use_${device}`), aside };
    case "to_pay":
      return { name: "scan", icon: "phone", title: sayInAll("scene.to_pay", values), advice: aside ? "" : sayInAll(`customer.pay_by_${device}`), aside };
    case "scanned": {
      const title = sayInAll(balance ? "customer.balance" : "scene.code_read");
      return { name: "balance", icon: "wallet", title, figure: balance && dollars(balance), advice: remedy ?? sayInAll("customer.wait_for_amount") };
    }
    case "working":
      return { name: "working", icon: "spinner", title: sayInAll("customer.paying"), figure, advice: sayInAll("customer.put_away") };
    case "slow":
      return { name: "slow", icon: "spinner", title: sayInAll("customer.slow"), figure, advice: sayInAll("customer.slow_advice") };
    case "paid":
      return remaining
        ? { name: "partial", icon: "partial", title: sayInAll("customer.still_to_pay"), figure: dollars(remaining), advice: sayInAll("customer.part_paid", values) }
        : { name: "approved", icon: "approved", title: sayInAll("customer.paid"), figure, advice: left(balance) };
    case "paid_already":
      return { name: "paid", icon: "approved", title: sayInAll("customer.paid_already"), figure, advice: sayInAll("customer.not_charged_again"), aside: left(balance) };
    case "declined":
      return { name: "declined", icon: "declined", title: sayInAll("customer.not_paid"), figure, advice: remedy ?? sayInAll("customer.help") };
    case "queried":
      return { name: "working", icon: "alert", title: sayInAll("customer.one_moment"), advice: sayInAll("customer.queried") };
    case "cancelled":
      return { name: "cancelled", icon: "undo", title: sayInAll("customer.cancelled"), advice: sayInAll(figure ? "customer.gets_back" : "customer.nothing_charged", values) };
  }
}
