// The uncertainty budget behind a finished point.

import { attempt, get, html, list, put, table } from "./page.js";

export const budgetButton = (run, index, point) =>
  html("button", { class: "small", "aria-label": `Budget of ${point.label}`, onclick: attempt(() => open(run, index)) }, "Budget");

async function open(run, index) {
  const point = await get(`runs/${run}/points/${index}`);
  const dialog = document.querySelector("dialog");
  const rows = point.lines.map((line) => [
    line.source, line.value, line.u, line.distribution, line.sensitivity, line.contribution,
    [html("progress", { max: 1, value: line.bar }), line.share],
  ]);
  put(dialog,
    html("div", { class: "row" }, html("h2", {}, `${point.label}: ${point.statement}`),
      html("button", { onclick: () => dialog.close(), autofocus: true }, "Close ", html("kbd", {}, "Enter"))),
    table(["Source of uncertainty", "Estimate", "u", "Distribution", "Sensitivity", "Contribution", "Share"], rows, "numbers budget"),
    [point.combined, ...point.also, ...point.judgement].map((text) => html("p", {}, text)),
    point.readings.map((series) => html("p", { class: "quiet" }, `Read: ${series.values.join(", ")}`)),
    list("warnings", point.notes));
  dialog.show(); // not modal: STOP must stay within reach
}
