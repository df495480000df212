// A run that has ended: its results, its certificate, and the way to carry on.

import { address, attempt, field, get, html, jobFields, jobFrom, list, post, put } from "./page.js";
import { pointList, verdict } from "./points.js";

const NAMES = { dcc: "DCC", xlsx: "Excel", csv: "CSV", json: "JSON", junit: "JUnit" };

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
        html("div", { class: "pairs wide" }, jobFields(bench.details, run.job),
          field("Authorised by *", html("input", { name: "by", required: true })),
          run.was_issued && field("Reason for the amendment *", html("input", { name: "amend", required: true }))),
        run.incomplete && html("label", {}, html("input", { type: "checkbox", name: "partial" }), "Issue it marked as incomplete"),
        html("p", {}, html("button", { class: "primary" }, "Issue"))));
  }

  function summary(run) {
    const file = (format) => address(`${path}/files/${format}`);
    const state = run.number ? `Certificate ${run.number}` : "Draft certificate";
    return html("section", { class: "card" },
      html("div", { class: "row" }, html("h2", {}, `${state}${run.simulated ? " (SIMULATED)" : ""}`), verdict(run.verdict ?? run.status)),
      html("p", {}, [run.cause, run.conformity, run.incomplete].filter(Boolean).join(" ")),
      html("div", { class: "row start" },
        run.can_resume && html("button", { class: "primary", onclick: resume, autofocus: true }, "Resume ", html("kbd", {}, "Enter")),
        html("a", { class: run.can_resume ? "button" : "button primary", href: file("pdf"), target: "_blank" }, "View PDF"),
        run.formats.filter((format) => format !== "pdf").map((format) =>
          html("a", { class: "button", href: file(format), download: true }, NAMES[format] ?? format))),
      list("warnings", run.notes),
      html("p", { class: "links" },
        run.job.serial && html("a", { href: `#history/${encodeURIComponent(run.job.serial)}` }, "This unit's drift"),
        !run.is_as_left && html("a", { href: `#new/${run.run}` }, "Run again, as left after an adjustment")));
  }

  async function load() {
    const run = await get(path);
    put(element,
      html("div", { class: "stack" }, summary(run), run.points.length > 0 && issueForm(run)),
      html("section", { class: "card side" }, html("h2", {}, run.title), html("p", { class: "quiet" }, run.run),
        html("div", { class: "scroll" }, pointList(run.run, run.points, null))));
    element.querySelector("[autofocus]")?.focus();
  }

  return { element, load };
}
