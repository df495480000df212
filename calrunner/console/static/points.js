// The list of points, and the budget behind each finished one.

import { attempt, get, html, list, put, table } from "./page.js";

const SIGNS = { pass: "✓", fail: "✗", "conditional pass": "?", "conditional fail": "?", done: "✓", skipped: "–" };

// A sign and a word, so that colour is never the only cue.
export const verdict = (state) =>
  html("b", { class: "verdict", "data-state": state }, `${SIGNS[state] ?? ""} ${state}`);

export const pointList = (run, points, current) =>
  html("ol", { class: "points" }, points.map((point, place) => {
    const content = [
      html("span", {}, point.label),
      html("span", { class: "summary" }, point.summary),
      point.state ? verdict(point.state) : html("b", {}, place === current && "▶ now"),
    ];
    const open = attempt(() => openBudget(run, point.index ?? place));
    return html("li", { "aria-current": place === current && "step" },
      point.summary ? html("button", { onclick: open }, content) : html("div", {}, content));
  }));

async function openBudget(run, index) {
  const point = await get(`runs/${run}/points/${index}`);
  const dialog = document.querySelector("dialog");
  const rows = point.lines.map((line) => [
    [html("b", {}, line.name), html("small", {}, line.source)],
    line.value, line.u, line.distribution, line.sensitivity, line.contribution,
    [html("progress", { max: 1, value: line.bar }), line.share],
  ]);
  put(dialog,
    html("div", { class: "row" }, html("h2", {}, `${point.label}: ${point.statement}`),
      html("button", { onclick: () => dialog.close(), autofocus: true }, "Close ", html("kbd", {}, "Enter"))),
    table(["Quantity and source", "Estimate", "u", "Distribution", "Sensitivity", "Contribution", "Share"], rows, "numbers budget"),
    [point.combined, ...point.also, ...point.judgement].map((text) => html("p", {}, text)),
    point.readings.map((series) => html("p", { class: "quiet" }, `${series.name}: ${series.values.join(", ")}`)),
    list("warnings", point.warnings));
  dialog.show(); // not modal: STOP must stay within reach
}
