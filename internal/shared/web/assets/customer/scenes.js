// Gives the customer's text for each state of the lane. The cashier, not the display, explains why a sale failed.
/** @import { Words } from "../shared/stage.js" */
/** @import { Amount, Display } from "../shared/types.js" */
import { reasonsForCustomer } from "../shared/declared.js";
import { dollars } from "../shared/money.js";

/** @type {Words} */
export const lost = { name: "lost", icon: "plug", title: "One moment", advice: "The cashier will help you." };

/** @param {Amount | undefined} balance */
const left = (balance) => balance && `${dollars(balance)} of FanCash left`;

/**
 * @param {Display} display
 * @returns {Words}
 */
export function sceneOf({ step, amount, remaining, balance, notice, camera }) {
  const figure = amount && dollars(amount);
  const show = camera.state === "off" ? "Show your FanCash code to the scanner" : "Hold your FanCash code to the camera";
  const remedy = notice && reasonsForCustomer[notice];
  const aside = notice && (remedy ?? "That code was not accepted. The cashier will help you.");
  switch (step) {
    case "idle":
      return { name: "ready", icon: "scan", title: "Pay with FanCash", advice: aside ? "" : `${show}.`, aside };
    case "to_pay":
      return { name: "scan", icon: "phone", title: `${figure} to pay`, advice: aside ? "" : `${show} to pay this amount.`, aside };
    case "scanned":
      return { name: "balance", icon: "wallet", title: balance ? "Your FanCash" : "Code read", figure: balance && dollars(balance), advice: "The cashier will enter the amount." };
    case "working":
      return { name: "working", icon: "spinner", title: "Paying", figure, advice: "You can put your phone away." };
    case "slow":
      return { name: "slow", icon: "spinner", title: "Still paying", figure, advice: "This is taking longer than usual. Please wait." };
    case "paid":
      return remaining
        ? { name: "partial", icon: "partial", title: "Still to pay", figure: dollars(remaining), advice: `You paid ${figure} with FanCash.` }
        : { name: "approved", icon: "approved", title: "Paid. Thank you!", figure, advice: left(balance) ?? "" };
    case "paid_already":
      return { name: "paid", icon: "approved", title: "You have paid", figure, advice: "You were not charged again.", aside: left(balance) };
    case "declined":
      return { name: "declined", icon: "declined", title: "Not paid", figure, advice: remedy ?? "The cashier will help you." };
    case "queried":
      return { name: "working", icon: "alert", title: "One moment", advice: "Nothing was charged. The cashier is checking the amount." };
    case "cancelled":
      return { name: "cancelled", icon: "undo", title: "Cancelled", advice: figure ? `You get ${figure} of FanCash back.` : "Nothing was charged." };
  }
}
