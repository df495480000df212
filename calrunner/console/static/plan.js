// The plan of a job, in which sections or points can be left out.

import { html, list } from "./page.js";
import { cellsOf, checkCells, sheet, undecided, verdict } from "./sheet.js";

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// `unticked` holds the ids of points and checks. `errors` are those of the last visit, by id,
// and `failed` the ids of what failed then.
export function planSheet(plan, unticked, errors, failed = []) {
  const boxes = [];
  const refresh = () => boxes.forEach((show) => show());
  // One box for these steps: ticked if all of them are, and half ticked if some are.
  function tick(words, steps) {
    const onchange = () => {
      for (const step of steps) box.checked ? unticked.delete(step.id) : unticked.add(step.id);
      refresh();
    };
    const box = html("input", { type: "checkbox", onchange });
    boxes.push(() => {
      const off = steps.filter((step) => unticked.has(step.id)).length;
      [box.checked, box.indeterminate] = [off === 0, off > 0 && off < steps.length];
    });
    return html("label", {}, box, words);
  }
  const lastVerdict = (step) => failed.includes(step.id) && [" ", verdict("fail")];
  const rows = plan.points.map((point) => html("tr", { class: point.undecided && "weak" }, cellsOf([
    tick(plan.takes_more_points ? point.label : point.applied, [point]), point.range, point.limits, point.U,
    point.undecided ? undecided() : point.tur, errors && [errors[point.id], lastVerdict(point)],
  ])));
  const headings = [tick("Point", [...plan.points, ...plan.checks]), "Range", "Limits", "Uncertainty", "TUR", errors ? "Last error" : ""];
  const checks = plan.checks.map((check) => {
    const words = check.applied ? `${check.text} (${check.applied} is applied)` : check.text;
    return html("tr", {}, checkCells({ text: tick(words, [check]), state: failed.includes(check.id) && "fail" }, 4));
  });
  const title = (words, places) => tick(words, places ? places.map((place) => plan.points[place]) : plan.checks);
  const count = html("caption", { class: "quiet" });
  boxes.push(() => {
    const left = tickedPoints(plan, unticked);
    count.textContent = left < plan.points.length ? `${left} of ${counted(plan.points.length, "point")} ticked` : "";
  });
  const made = sheet(headings, plan.points, rows, checks, title);
  made.prepend(count);
  refresh();
  return made;
}

const tickedPoints = (plan, unticked) => plan.points.filter((point) => !unticked.has(point.id)).length;

export function planHeading(plan) {
  const weak = plan.points.filter((point) => point.undecided).length;
  return html("div", {},
    html("h2", {}, `${counted(plan.points.length, "point")}, ${counted(plan.lead_changes, "lead change")}, about ${plan.time}`,
      plan.may_autocal && " and any ACAL"),
    html("p", { class: "quiet" }, plan.participants.join(" · ")),
    plan.lead_warnings.map((text) => html("p", { class: "lead-warning" }, "⚠ ", text)),
    weak > 0 && html("p", { class: "undecided" }, `* ${counted(weak, "point")} cannot be decided with this standard.`));
}

export const planNotes = (plan) => [["Not covered", plan.not_covered], ["Warnings", plan.warnings]].map(([title, texts]) =>
  texts.length > 0 && html("details", {}, html("summary", {}, `${title} (${texts.length})`), list("warnings", texts)));
