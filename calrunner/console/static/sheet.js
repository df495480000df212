// The data sheet: a row for each point, by section.

import { html, table } from "./page.js";

const SIGNS = { pass: "✓", fail: "✗", "conditional pass": "?", "conditional fail": "?", done: "✓" };

// A sign and a word, so that colour is never the only cue.
export const verdict = (state) =>
  html("b", { class: "verdict", "data-state": state }, `${SIGNS[state] ?? "–"} ${state}`);

export const undecided = () => html("b", { class: "undecided" }, "* cannot be decided");

const flickers = () => html("b", { class: "undecided" }, "† flickers outside");

// From the middle towards the limit on the side of the error.
function bar(share) {
  if (share == null) return null;
  const used = Math.round(100 * Math.abs(share));
  const fill = html("i", { class: used > 100 && "beyond" });
  fill.style.width = `${Math.min(used, 100) / 2}%`;
  fill.style[share < 0 ? "right" : "left"] = "50%";
  return [html("span", { class: "bar" }, fill), html("small", {}, used > 999 ? "> 999 %" : `${used} %`)];
}

export const resultHeadings = (points) =>
  ["Range", ...(points[0]?.is_source ? ["Setting", "Measured"] : ["Applied", "Reading"]), "Limits", "Tolerance used", "Verdict", ""];

export const resultCells = (point, reading, actions) => [
  point.range, point.applied, reading ?? html("b", {}, point.reading), point.limits, bar(point.share),
  point.state && [verdict(point.state), point.undecided && [" ", undecided()], point.flickers && [" ", flickers()]], actions,
];

// On a narrow screen a number stays with its unit.
const unbroken = (cell) => (typeof cell === "string" ? cell.replace(/(\d) (?!to )/g, "$1\u00a0") : cell);

export const cellsOf = (cells) => cells.map((cell) => html("td", {}, unbroken(cell)));

// `rows` has an element for each point, and `title` makes a heading from its words and its points' places.
export function sheet(headings, points, rows, checks = [], title = (text) => text) {
  const across = (content, span = headings.length) => html("th", { colspan: span, scope: "rowgroup" }, content);
  const made = table(headings, [], "sheet");
  points.forEach((point, index) => {
    if (point.section !== points[index - 1]?.section) {
      const next = points.findIndex((each, place) => place > index && each.section !== point.section);
      const places = [...points.keys()].slice(index, next < 0 ? undefined : next);
      made.tBodies[0].append(html("tr", { class: "section" }, across(title(point.section, places))));
    }
    made.tBodies[0].append(rows[index]);
  });
  if (checks.length) made.tBodies[0].append(html("tr", { class: "section" }, across(title("Checks"))), ...checks);
  return made;
}

export const checkCells = (check, span = 5) =>
  [html("td", { colspan: span, class: "words" }, check.text), html("td", { colspan: 2 }, check.state && verdict(check.state))];
