// A run that has ended: its results, its certificate, and the way to carry on.

import { address, attempt, field, get, html, jobFields, jobFrom, list, post, put } from "./page.js";
import { budgetButton } from "./budget.js";
import { cellsOf, checkCells, resultCells, resultHeadings, sheet, verdict } from "./sheet.js";

export function recordView(bench, id) {
  const element = html("div", { class: "columns narrow-last" });
  const path = `runs/${encodeURIComponent(id)}`;

  const resume = attempt(async () => {
    await post(`${path}/resume`);
    location.hash = "live";
  });

  function issueForm(run) {
    const submit = attempt(async ({ target: form }) => {
      const { by, amend, partial } = form.elements;
      await post(`${path}/issue`, { by: by.value, amend: amend?.value, partial: partial?.checked, job: jobFrom(form, bench.details) });
      await load();
    });
    const word = run.was_issued ? "Issue an amendment" : "Issue the certificate";
    return html("details", { class: "card", open: !run.was_issued && !run.can_resume },
      html("summary", {}, word),
      html("form", { onsubmit: submit },
        html("div", { class: "pairs" },
          field("Authorised by *", html("input", { name: "by", required: true, autofocus: !run.was_issued && !run.can_resume })),
          run.was_issued && field("Reason for the amendment *", html("input", { name: "amend", required: true }))),
        html("details", { open: bench.details.some(({ key, required }) => required && !run.job[key]) },
          html("summary", {}, "Job details and due date"), html("div", { class: "pairs" }, jobFields(bench.details, run.job))),
        run.incomplete && html("label", {}, html("input", { type: "checkbox", name: "partial" }), "Issue it marked as incomplete"),
        html("p", {}, html("button", { class: "primary" }, "Issue"))));
  }

  function summary(run) {
    const file = (format) => address(`${path}/files/${format}`);
    const state = run.number ? `Certificate ${run.number}` : "Draft certificate";
    return html("section", { class: "card" },
      html("div", { class: "row" }, html("h2", {}, `${state}${run.simulated ? " (SIMULATED)" : ""}`), verdict(run.verdict ?? run.status)),
      html("p", {}, [run.cause, run.conformity, run.incomplete].filter(Boolean).join(" ")),
      list("problems", run.harm),
      html("div", { class: "row start" },
        run.can_resume && html("button", { class: "primary", onclick: resume, autofocus: true }, "Resume ", html("kbd", {}, "Enter")),
        html("a", { class: "button", href: file("pdf"), target: "_blank", autofocus: Boolean(run.number) }, "View PDF"),
        html("a", { class: run.number ? "button primary" : "button", href: `#new/next/${run.run}` }, "Next unit")),
      html("p", { class: "links" }, Object.entries(run.formats).map(([format, name]) => html("a", { href: file(format), download: true }, name))),
      run.notes.length > 0 && html("details", { open: run.notes.length < 3 }, html("summary", {}, `Notes (${run.notes.length})`), list("warnings", run.notes)),
      html("p", { class: "links" },
        run.job.serial && html("a", { href: `#history/${encodeURIComponent(run.job.serial)}` }, "This unit's drift"),
        !run.is_as_left && html("a", { href: `#new/left/${run.run}` }, "Run again, as left after an adjustment")));
  }

  async function load() {
    const run = await get(path);
    const rows = run.points.map((point) =>
      html("tr", { "data-state": point.state }, cellsOf(resultCells(point, null, budgetButton(run.run, point.index, point)))));
    const checks = run.checks.map((check) => html("tr", { "data-state": check.state }, checkCells(check)));
    const results = html("div", { class: "scroll" }, sheet(resultHeadings(run.points), run.points, rows, checks));
    put(element,
      html("section", { class: "card side" }, html("h2", {}, [run.title, run.job.serial].filter(Boolean).join(", ")), results),
      html("div", { class: "stack first-when-narrow" }, summary(run), run.points.length > 0 && issueForm(run)));
    const failed = results.querySelector('[data-state$="fail"]');
    if (failed) results.scrollTop = failed.offsetTop - results.clientHeight / 2;
    element.querySelector("[autofocus]")?.focus();
  }

  return { element, load };
}
