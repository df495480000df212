// The plan of a job, in which sections or points can be left out.

import { html, list } from "./page.js";
import { cellsOf, checkCells, sheet, undecided } from "./sheet.js";

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// `unticked` holds the names of sections, or the labels of points where there are no sections.
export function planSheet(plan, unticked, errors) {
  const tick = (name, words = name) => {
    const onchange = ({ target }) => {
      target.checked ? unticked.delete(name) : unticked.add(name);
      for (const box of made.querySelectorAll("tbody input")) box.checked = !unticked.has(box.value);
    };
    return html("label", {}, html("input", { type: "checkbox", value: name, checked: !unticked.has(name), onchange }), words);
  };
  const tickAll = ({ target }) => {
    for (const box of made.querySelectorAll("tbody input")) if (box.checked !== target.checked) box.click();
  };
  const all = html("label", {}, html("input", { type: "checkbox", checked: !unticked.size, onchange: tickAll }), "Point");
  const rows = plan.points.map((point) => html("tr", { class: point.undecided && "weak" }, cellsOf([
    plan.has_sections ? point.applied : tick(point.label), point.range, point.limits, point.U,
    point.undecided ? undecided() : point.tur, errors?.[point.key],
  ])));
  const headings = [all, "Range", "Limits", "Uncertainty", "TUR", errors ? "Last error" : ""];
  const checks = plan.checks.map((check) => html("tr", {}, checkCells(check, 4)));
  const made = sheet(headings, plan.points, rows, checks, plan.has_sections ? tick : undefined);
  return made;
}

export function planHeading(plan) {
  const weak = plan.points.filter((point) => point.undecided).length;
  return html("div", {},
    html("h2", {}, `${counted(plan.points.length, "point")}, ${counted(plan.lead_changes, "lead change")}, about ${plan.time}`,
      plan.may_autocal && " and any ACAL"),
    html("p", { class: "quiet" }, plan.participants.join(" · ")),
    weak > 0 && html("p", { class: "undecided" }, `? ${counted(weak, "point")} cannot be decided with this standard.`));
}

export const planNotes = (plan) => [["Not covered", plan.not_covered], ["Warnings", plan.warnings]].map(([title, texts]) =>
  texts.length > 0 && html("details", {}, html("summary", {}, `${title} (${texts.length})`), list("warnings", texts)));
