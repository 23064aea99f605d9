// A sound for each state, made here so that there is no file to load.
/** @import { SceneName } from "../shared/stage.js" */
import { fill, onTap, part } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { recall, remember } from "../shared/memory.js";

/** @type {Record<SceneName, [hertz: number, seconds: number][]>} Good news rises, and bad news falls. */
const tunes = {
  ready: [[523, 0.05]],
  scan: [[659, 0.06], [659, 0.06]],
  working: [[740, 0.04]],
  slow: [[740, 0.04], [740, 0.04], [740, 0.04]],
  paid: [[1047, 0.06], [1047, 0.06]],
  question: [[587, 0.1], [587, 0.1], [880, 0.2]],
  balance: [[1047, 0.12]],
  unconfirmed: [[784, 0.09], [698, 0.12]],
  approved: [[784, 0.09], [988, 0.09], [1319, 0.24]],
  partial: [[988, 0.12], [740, 0.12], [988, 0.12], [740, 0.2]],
  offline: [[587, 0.12], [784, 0.26]],
  declined: [[311, 0.2], [233, 0.4]],
  cancelled: [[659, 0.1], [440, 0.2]],
  notice: [[349, 0.1], [349, 0.18]],
  lost: [[440, 0.15], [349, 0.15], [262, 0.3]],
};

const audio = new AudioContext();
let muted = recall("muted") === "true";
let volume = audio.createGain();

/** @param {SceneName} name */
export function play(name) {
  // Before the first touch a browser queues sounds, and would play them late.
  if (muted || audio.state !== "running") return;
  volume.disconnect();
  volume = audio.createGain();
  volume.connect(audio.destination);
  let at = audio.currentTime + 0.02;
  for (const [hertz, seconds] of tunes[name]) {
    const note = new OscillatorNode(audio, { type: "triangle", frequency: hertz });
    note.connect(volume);
    volume.gain.setValueAtTime(0, at).linearRampToValueAtTime(0.4, at + 0.01).linearRampToValueAtTime(0, at + seconds);
    note.start(at);
    note.stop(at + seconds);
    at += seconds + 0.02;
  }
}

export function wireSound() {
  const toggle = part("mute");
  const show = () => {
    toggle.setAttribute("aria-pressed", String(muted));
    fill(toggle, icon(muted ? "muted" : "sound"));
  };
  show();
  onTap(toggle, () => {
    muted = !muted;
    remember("muted", String(muted));
    show();
    play("balance");
  });
  for (const gesture of ["pointerup", "keydown"]) {
    addEventListener(gesture, () => audio.state === "suspended" && void audio.resume(), true);
  }
}
