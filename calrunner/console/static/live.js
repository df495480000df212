// The run under way: the prompt, the readings as they come, and the points.

import { readingsChart, waveformChart } from "./charts.js";
import { html, put } from "./page.js";
import { pointList } from "./points.js";
import { promptCard } from "./prompt.js";

// Redraws a part only when its data have changed, so that typing and focus are not disturbed.
function part(node, draw) {
  let shown;
  return (...data) => {
    const key = JSON.stringify(data);
    if (key === shown) return;
    shown = key;
    put(node, draw(...data));
    node.querySelector("[autofocus]")?.focus();
  };
}

function readings(label, wanted, series, waveforms) {
  const names = [...new Set([...Object.keys(series), ...Object.keys(waveforms)])];
  return names.length > 0 && html("section", { class: "card charts" }, names.map((name) => {
    const taken = series[name] ?? [];
    return html("figure", {},
      html("figcaption", {}, html("span", {}, `${label}: ${name}, ${taken.length} of ${wanted}`),
        html("b", {}, taken.at(-1)?.text)),
      waveforms[name] ? waveformChart(waveforms[name]) : readingsChart(taken, wanted, names.length));
  }));
}

export function liveView() {
  const [asking, noting, plotting, listing] = [0, 0, 0, 0].map(() => html("div"));
  const [title, left, bar] = [html("h2"), html("p", { class: "quiet" }), html("progress", { max: 1 })];
  const side = html("section", { class: "card side" }, title, bar, left, listing);
  listing.className = "scroll";
  const ask = part(asking, (prompt) => prompt && promptCard(prompt));
  const note = part(noting, (notice, fault) => [
    fault && html("p", { class: "card fault" }, fault),
    notice && html("p", { class: "card notice" }, notice),
  ]);
  const plot = part(plotting, readings);
  const enumerate = part(listing, pointList);

  function update(state) {
    const live = state?.live;
    side.hidden = !live;
    ask(live?.prompt);
    if (!live) {
      const idle = "No run is under way. Choose New calibration to start one.";
      return note(state && (state.running ? "Starting…" : idle), null);
    }
    const isMeasuring = Object.keys(live.readings).length > 0 || Object.keys(live.waveforms).length > 0;
    const usual = !state.running ? "The run has ended." : !isMeasuring && !live.prompt && "Setting up and settling…";
    note(live.notice ?? usual, live.reminder ?? (live.prompt?.kind !== "decision" && live.fault));
    plot(live.points[live.current]?.label, live.wanted, live.prompt?.wiring ? {} : live.readings, live.prompt?.wiring ? {} : live.waveforms);
    enumerate(live.run, live.points, state.running ? live.current : null);
    title.textContent = live.title;
    bar.value = live.done;
    left.textContent = `${live.points.filter((p) => p.state).length} of ${live.points.length} points, about ${live.left} left`;
  }

  function key(event) {
    if (event.target.matches("input[type=text], select") || document.querySelector("dialog").open) return;
    asking.querySelector(`[data-key="${CSS.escape(event.key.toLowerCase())}"]`)?.click();
  }

  const element = html("div", { class: "columns narrow-last" }, html("div", { class: "stack" }, asking, noting, plotting), side);
  return { element, update, key };
}
