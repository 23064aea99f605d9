// The live view. Each picture goes straight to a canvas, so no cache holds it.
/** @import { DeviceState } from "./types.js" */
import { byId, part, redraw } from "./dom.js";
import { drawText, sayInAll } from "./language.js";

const frameGapMs = 100;

const canvas = byId("preview", HTMLCanvasElement);
let wanted = false;
let running = false;

/** @param {DeviceState} camera */
export function showPreview(camera) {
  part("camera").hidden = camera === "off";
  part("camera").dataset.state = camera;
  const caption = camera === "off" ? "" : sayInAll(`camera.${camera}`);
  redraw(part("camera-words"), caption, () => drawText(caption));
  wanted = camera === "working";
  if (wanted && !running) void run();
}

async function run() {
  running = true;
  while (wanted) {
    await paint().catch(clear);
    await new Promise((resolve) => setTimeout(resolve, frameGapMs));
    await new Promise(requestAnimationFrame); // pauses the loop while the tab is hidden
  }
  clear();
  running = false;
}

async function paint() {
  const response = await fetch("/cashier/preview.png", { cache: "no-store", signal: AbortSignal.timeout(5000) });
  if (response.status !== 200) return clear();
  const picture = await createImageBitmap(await response.blob());
  canvas.width = picture.width;
  canvas.height = picture.height;
  canvas.getContext("2d")?.drawImage(picture, 0, 0);
  picture.close();
}

function clear() {
  canvas.getContext("2d")?.clearRect(0, 0, canvas.width, canvas.height);
}
