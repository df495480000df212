// The plan of a job, in which sections or points can be left out.

import { html, list } from "./page.js";
import { cellsOf, checkCells, sheet, undecided } from "./sheet.js";

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// `unticked` holds the places of points and of checks. A title may stand twice, and so is never sent.
export function planSheet(plan, unticked, errors) {
  const boxes = [];
  const refresh = () => boxes.forEach((show) => show());
  // One box for these places: ticked if all of them are, and half ticked if some are.
  function tick(words, points, checks = []) {
    const steps = [...points.map((place) => [unticked.points, place]), ...checks.map((place) => [unticked.checks, place])];
    const onchange = () => {
      for (const [places, place] of steps) box.checked ? places.delete(place) : places.add(place);
      refresh();
    };
    const box = html("input", { type: "checkbox", onchange });
    boxes.push(() => {
      const off = steps.filter(([places, place]) => places.has(place)).length;
      [box.checked, box.indeterminate] = [off === 0, off > 0 && off < steps.length];
    });
    return html("label", {}, box, words);
  }
  const everyCheck = plan.checks.map((check) => check.index);
  const rows = plan.points.map((point, place) => html("tr", { class: point.undecided && "weak" }, cellsOf([
    plan.has_sections ? point.applied : tick(point.label, [place]), point.range, point.limits, point.U,
    point.undecided ? undecided() : point.tur, errors?.[point.key],
  ])));
  const headings = [tick("Point", [...plan.points.keys()], everyCheck), "Range", "Limits", "Uncertainty", "TUR", errors ? "Last error" : ""];
  const checks = plan.checks.map((check) => {
    const words = check.applied ? `${check.text} (${check.applied} is applied)` : check.text;
    return html("tr", {}, checkCells({ text: tick(words, [], [check.index]) }, 4));
  });
  const title = (words, points) => (points ? tick(words, points) : tick(words, [], everyCheck));
  const count = html("caption", { class: "quiet" });
  boxes.push(() => {
    const left = plan.points.length - unticked.points.size;
    count.textContent = unticked.points.size ? `${left} of ${counted(plan.points.length, "point")} ticked` : "";
  });
  const made = sheet(headings, plan.points, rows, checks, plan.has_sections ? title : undefined);
  made.prepend(count);
  refresh();
  return made;
}

export function planHeading(plan) {
  const weak = plan.points.filter((point) => point.undecided).length;
  return html("div", {},
    html("h2", {}, `${counted(plan.points.length, "point")}, ${counted(plan.lead_changes, "lead change")}, about ${plan.time}`,
      plan.may_autocal && " and any ACAL"),
    html("p", { class: "quiet" }, plan.participants.join(" · ")),
    plan.lead_warnings.map((text) => html("p", { class: "lead-warning" }, "⚠ ", text)),
    weak > 0 && html("p", { class: "undecided" }, `? ${counted(weak, "point")} cannot be decided with this standard.`));
}

export const planNotes = (plan) => [["Not covered", plan.not_covered], ["Warnings", plan.warnings]].map(([title, texts]) =>
  texts.length > 0 && html("details", {}, html("summary", {}, `${title} (${texts.length})`), list("warnings", texts)));
