// Follows the server's state, and shows the view that the address names.

import { dueView } from "./due.js";
import { mayBeLive, showOutput } from "./output.js";
import { address, attempt, get, post, put, say } from "./page.js";
import { historyView } from "./history.js";
import { liveView } from "./live.js";
import { recordView } from "./record.js";
import { setupView } from "./setup.js";

const SILENCE = 3500; // the server speaks every second
const main = document.querySelector("main");
const dialog = document.querySelector("dialog");
const sound = document.getElementById("sound");
let bench, state, view, watchdog, audio, lastChime;

async function route() {
  const [name, ...rest] = location.hash.slice(1).split("/").map(decodeURIComponent);
  const views = { new: setupView, live: liveView, history: historyView, run: recordView, due: dueView };
  const chosen = views[name] ? name : state?.running ? "live" : "new";
  for (const link of document.querySelectorAll("nav a")) {
    link.toggleAttribute("aria-current", link.hash === `#${chosen}`);
  }
  dialog.close();
  view = views[chosen](bench, ...rest);
  put(main, view.element);
  view.update?.(state);
  await view.load?.();
}

function follow(next) {
  const before = state;
  state = next;
  showOutput(state);
  const prompt = state?.live?.prompt;
  const alarm = state?.live?.alarm && !state.standby;
  const news = !state ? "No connection" : alarm ? "DANGER" : prompt ? `Waiting for you: ${prompt.text}` : "";
  document.title = news ? `⚠ ${news} – calrunner` : "calrunner";
  const isReminded = state?.live?.reminder && !before?.live?.reminder;
  if (prompt || alarm) chime(isReminded || (prompt?.id !== before?.live?.prompt?.id && prompt?.kind !== "reading"));
  if (state?.error && state.error !== before?.error) say(state.error);
  const watching = document.querySelector("nav a[aria-current]")?.hash === "#live";
  if (watching && before?.running && state && !state.running && state.live?.run) {
    location.hash = `run/${state.live.run}`;
  }
  view?.update?.(state);
}

// Once when a prompt appears, and again every half minute: the technician is often elsewhere.
function chime(isNew) {
  if (!sound.checked || (!isNew && Date.now() - lastChime < 30000)) return;
  lastChime = Date.now();
  audio ??= new AudioContext();
  [660, 880].forEach((frequency, index) => {
    const tone = new OscillatorNode(audio, { frequency });
    tone.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
    tone.start(audio.currentTime + index * 0.2);
    tone.stop(audio.currentTime + index * 0.2 + 0.18);
  });
}

const stop = attempt(() => post("stop"));
document.getElementById("stop").addEventListener("click", stop);
addEventListener("keydown", (event) => {
  // A held key must not answer the next prompt too.
  if (event.repeat && ["Enter", " ", "Escape"].includes(event.key)) event.preventDefault();
  else if (event.key === "Escape") dialog.open && !mayBeLive(state) ? dialog.close() : stop();
  else if (state && !event.repeat && !event.ctrlKey && !event.metaKey && !event.altKey) view?.key?.(event);
}, true);

sound.checked = localStorage.getItem("sound") === "on";
sound.addEventListener("change", () => {
  localStorage.setItem("sound", sound.checked ? "on" : "off");
  chime(true);
});

await attempt(async () => {
  const events = new EventSource(address("events"));
  events.onerror = () => follow(null);
  await new Promise((heard) => {
    events.onmessage = (event) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => follow(null), SILENCE);
      follow(JSON.parse(event.data));
      heard();
    };
  });
  bench = await get("bench");
  document.getElementById("lab").textContent = bench.lab;
  document.getElementById("simulated").hidden = !bench.simulated;
  addEventListener("hashchange", attempt(route));
  await route();
})();
