// The run under way: the prompt, and the data sheet as it fills in.

import { budgetButton } from "./budget.js";
import { readingsChart, waveformChart } from "./charts.js";
import { html, put } from "./page.js";
import { answering, promptCard, typed } from "./prompt.js";
import { cellsOf, checkCells, resultCells, resultHeadings, sheet } from "./sheet.js";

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

function charts(wanted, series, waveforms) {
  const names = [...new Set([...Object.keys(series), ...Object.keys(waveforms)])];
  return names.length > 0 && html("section", { class: "card charts" }, names.map((name, place) => {
    const taken = series[name] ?? [];
    const which = names.length > 1 ? `Input ${place + 1}, reading` : "Reading";
    return html("figure", {},
      html("figcaption", {}, html("span", {}, `${which} ${taken.length} of ${wanted}`), html("b", {}, taken.at(-1)?.text)),
      waveforms[name] ? waveformChart(waveforms[name]) : readingsChart(taken, wanted));
  }));
}

function pointRow(index) {
  const row = html("tr");
  const draw = part(row, (run, point, isCurrent, prompt, mayRepeat) => {
    row.ariaCurrent = isCurrent ? "step" : null;
    row.dataset.state = point.state ?? "";
    if (isCurrent) queueMicrotask(() => row.scrollIntoView({ block: "center" }));
    const again = () => answering(row.prompt, () => `again ${index + 1}`)();
    const actions = point.reading && [
      mayRepeat && html("button", { class: "small", onclick: again, "aria-label": `Measure ${point.label} again` }, "Again"),
      budgetButton(run, index, point),
    ];
    return cellsOf(resultCells(point, prompt && typed(prompt), actions));
  });
  return { row, draw };
}

// A lead check or a zero has a row of its own, so that it is never typed beside a point's limits.
function asideRow() {
  const row = html("tr", { class: "aside", "aria-current": "step" });
  const draw = part(row, (prompt) => {
    const { title, range, applied, limits } = prompt.aside;
    return cellsOf([range, applied, typed(prompt), limits, null, html("b", {}, title), null]);
  });
  function show(prompt, before) {
    if (!prompt?.aside) return row.remove();
    if (row.nextSibling !== before) before.before(row);
    draw(prompt);
    if (row.shown !== prompt.id) row.scrollIntoView({ block: "center" });
    row.shown = prompt.id;
  }
  return show;
}

export function liveView() {
  const [asking, noting, plotting] = [0, 0, 0].map(() => html("div"));
  const [title, left, bar] = [html("h2"), html("span", { class: "quiet" }), html("progress", { max: 1 })];
  const listing = html("div", { class: "scroll" });
  const below = html("section", { class: "card fill" }, html("div", { class: "row progress" }, title, bar, left), listing);
  const ask = part(asking, (prompt, latest) => prompt && promptCard(prompt, latest));
  const note = part(noting, (notice, fault) => [
    fault && html("p", { class: "card fault" }, fault),
    notice && html("p", { class: "card notice" }, notice),
  ]);
  const plot = part(plotting, charts);
  const showAside = asideRow();
  let points = [], checks = [], laidOut;

  function layOut(live) {
    laidOut = live.run;
    points = live.points.map((_, index) => pointRow(index));
    checks = live.checks.map(() => html("tr")).map((row) => ({ row, draw: part(row, checkCells) }));
    put(listing, sheet(resultHeadings(live.points), live.points, points.map(({ row }) => row), checks.map(({ row }) => row)));
  }

  function update(state) {
    const live = state?.live;
    below.hidden = !live;
    const prompt = live?.prompt;
    ask(prompt, live?.last);
    if (!live) {
      const idle = "No run is under way. Choose New calibration to start one.";
      return note(state && (state.running ? "Starting…" : idle), null);
    }
    if (laidOut !== live.run || points.length !== live.points.length) layOut(live);
    const isMeasuring = Object.keys(live.readings).length > 0 || Object.keys(live.waveforms).length > 0;
    const usual = !state.running ? "The run has ended." : !isMeasuring && !prompt && "Setting up and settling…";
    note(live.countdown || (live.notice ?? usual), live.reminder ?? (prompt?.kind !== "decision" && live.fault));
    const isShown = live.current != null && !prompt?.wiring;
    plot(live.wanted, isShown ? live.readings : {}, isShown ? live.waveforms : {});
    live.points.forEach((point, index) => {
      const isCurrent = state.running && !prompt?.aside && index === (prompt?.kind === "failure" ? live.last : live.current);
      points[index].row.prompt = prompt;
      points[index].draw(live.run, point, isCurrent, isCurrent && prompt?.is_in_row ? prompt : null, Boolean(point.state && prompt?.may_go_back));
    });
    live.checks.forEach((check, index) => checks[index].draw(check));
    const next = points[live.current] ?? checks[live.checks.findIndex((check) => !check.state)] ?? checks.at(-1);
    showAside(prompt, next?.row);
    title.textContent = live.title;
    bar.value = live.done;
    left.textContent = `${live.points.filter((p) => p.state).length} of ${live.points.length} points, about ${live.left} left`;
  }

  function key(event) {
    if (event.target.matches("input[type=text], select") || document.querySelector("dialog").open) return;
    const button = asking.querySelector(`[data-key="${CSS.escape(event.key.toLowerCase())}"]`);
    if (button) event.preventDefault();
    button?.click();
  }

  const above = html("div", { class: "above" }, html("div", { class: "stack" }, asking, noting), plotting);
  return { element: html("div", { class: "screen" }, above, below), update, key };
}
