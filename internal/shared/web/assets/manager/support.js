// The dialog with the text for Fanatics support. The daemon writes each sale's text.
/** @import { Sale } from "../shared/types.js" */
import { byId, onTap, part, setText } from "../shared/dom.js";
import { asProblem } from "../shared/request.js";
import { counted } from "../shared/words.js";
import { getSales } from "./api.js";
import { leftOutWords } from "./labels.js";
import { toast } from "./toast.js";

/** The largest page that the API gives. */
const mostSales = 1000;

const dialog = byId("support", HTMLDialogElement);
const text = byId("support-text", HTMLTextAreaElement);

/**
 * @param {Sale[]} sales
 * @param {string} [caution]
 */
export function showSupportText(sales, caution = "") {
  setText(part("support-title"), `For Fanatics support: ${counted(sales.length, "sale")}`);
  text.value = sales.map((sale) => sale.support_text).join("\n");
  setText(part("support-result"), caution);
  dialog.showModal();
  text.scrollTop = 0;
}

export async function showSupportTextForAll() {
  try {
    const page = await getSales({ needs_attention: "true", order: "oldest", limit: String(mostSales) });
    showSupportText(page.sales, page.next ? `These are the oldest ${mostSales}. The command log --support prints them all.` : leftOutWords(page));
  } catch (error) {
    toast(asProblem(error).message);
  }
}

/** A browser may lack the clipboard API, or refuse it. The older command then copies the selected text. */
async function copy() {
  try {
    await navigator.clipboard.writeText(text.value);
    return true;
  } catch {
    text.focus();
    text.select();
    return document.execCommand("copy");
  }
}

onTap(part("support-copy"), async () => {
  const copied = await copy();
  setText(part("support-result"), copied ? "Copied." : "This browser would not copy. The text is selected: press Ctrl+C, or hold a finger on it.");
});
