// Finds a customer's sales by their FanCash code. A code is a secret, so only the customer's id is ever shown or put in an address.
import { button, part } from "../shared/dom.js";
import { asProblem } from "../shared/request.js";
import { identifyCustomer } from "./api.js";
import { searchFor } from "./selection.js";
import { toast } from "./toast.js";

/** @param {string} code */
export async function findCustomer(code) {
  const ignore = (/** @type {string} */ why) => toast(`That scan was ignored. ${why}`);
  if (part("books").hidden) return ignore("Sign in first, or take the code on the cashier's screen.");
  if (document.querySelector("dialog[open]")) return ignore("Leave this dialog first to find a customer's sales.");
  await identifyCustomer(code).then(showSalesOf, (error) => ignore(asProblem(error).message));
}

/** @param {{ customer: string }} found */
function showSalesOf({ customer }) {
  searchFor(customer);
  toast("Searching for this customer's sales.");
}

/** @param {boolean} isLane */
export function wireCustomerSearch(isLane) {
  // A scanner's keys and a paste never get this far. A code that is dropped, or comes from a phone's keyboard, does.
  part("filters").addEventListener("beforeinput", (event) => {
    const text = event.data ?? event.dataTransfer?.getData("text") ?? "";
    if (!text.includes('"assertion"')) return;
    event.preventDefault();
    void findCustomer(text);
  });
  if (!isLane) return;
  const findShown = () => identifyCustomer("").then(showSalesOf, (error) => toast(asProblem(error).message));
  part("search").after(button({ id: "customer-at-lane" }, findShown, "Customer at the lane"));
}
