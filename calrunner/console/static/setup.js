// Choose a procedure, enter the job, look at the plan, start.

import { attempt, field, get, html, jobFields, jobFrom, list, post, put, table } from "./page.js";

export function setupView(bench, asFound) {
  const options = (entries, name) => entries.map((entry) => html("option", { value: entry.name }, name(entry)));
  const procedure = html("select", { name: "procedure" }, options(bench.procedures, (p) => p.title));
  const model = html("select", { name: "model" },
    html("option", { value: "" }, "As in the bench file"), options(bench.instruments, (i) => i.name));
  const place = html("input", { name: "address", placeholder: "None: by hand", disabled: bench.simulated });
  const form = html("form", { class: "card", onsubmit: (event) => event.preventDefault() },
    html("h2", {}, asFound ? "As left, after an adjustment" : "Job"),
    field("Procedure", procedure),
    html("div", { class: "pairs" }, field("Unit under test", model), field("Its VISA address", place),
      jobFields(bench.details)),
    html("p", { class: "quiet" }, "* Needed for the certificate. The bench file supplies the unit if you leave it empty."));
  const planned = html("section", { class: "card plan" });
  const unticked = new Set();
  let labels = [], added = false, latest = 0;

  const choice = () => ({ procedure: procedure.value, model: model.value, address: place.value });

  async function replan(points = []) {
    const turn = ++latest;
    const plan = await post("plan", { ...choice(), points });
    if (turn !== latest) return;
    if (points.length && plan.problems.length) throw new Error(plan.problems.join("\n"));
    labels = plan.points.map((point) => point.label);
    added = points.length > 0;
    put(planned, planContent(plan));
  }

  function tick(label) {
    const onchange = (event) => (event.target.checked ? unticked.delete(label) : unticked.add(label));
    return html("label", {}, html("input", { type: "checkbox", checked: !unticked.has(label), onchange }), label);
  }

  function tickAll(event) {
    for (const box of planned.querySelectorAll("tbody input")) {
      if (box.checked !== event.target.checked) box.click();
    }
  }

  const start = attempt(async () => {
    const points = labels.filter((label) => !unticked.has(label));
    if (!points.length) throw new Error("Tick at least one point.");
    const isListed = !added && points.length === labels.length;
    await post("start", {
      ...choice(), points: isListed ? [] : points, as_left: asFound ?? "", job: jobFrom(form, bench.details),
    });
    location.hash = "live";
  });

  function planContent(plan) {
    const extra = html("input", { placeholder: `Another point, such as ${labels[0] ?? "2 V"}`, "aria-label": "Another point" });
    const add = attempt(() => extra.value.trim() && replan([...new Set([...labels, extra.value.trim()])]));
    const all = html("label", {}, html("input", { type: "checkbox", checked: !unticked.size, onchange: tickAll }), "Point");
    const rows = plan.points.map((p) => [tick(p.label), p.ranges, p.U, p.tolerance, p.tur, p.largest]);
    const changes = `${plan.lead_changes} lead change${plan.lead_changes === 1 ? "" : "s"}`;
    return [
      html("div", { class: "row" },
        html("div", {}, html("h2", {}, `Plan: about ${plan.time} for all ${labels.length}, ${changes}`),
          html("p", { class: "quiet" }, plan.participants.join(" · "))),
        html("button", { class: "primary", onclick: start, disabled: plan.problems.length > 0 }, "Start")),
      list("problems", plan.problems),
      html("div", { class: "scroll" },
        table([all, "Ranges", "Predicted U", "Tolerance", "TUR", "Largest term"], rows, "numbers")),
      html("form", { class: "row", onsubmit: add }, extra, html("button", {}, "Add")),
      plan.warnings.length > 0 && html("details", { open: plan.warnings.length < 4 },
        html("summary", {}, `${plan.warnings.length} warning${plan.warnings.length === 1 ? "" : "s"}`),
        list("warnings", plan.warnings)),
    ];
  }

  async function afresh() {
    unticked.clear();
    put(planned, html("p", { class: "quiet" }, "Planning…"));
    await replan().catch((error) => put(planned, list("problems", [error.message])));
  }

  async function load() {
    if (asFound) {
      const before = await get(`runs/${asFound}`);
      procedure.value = before.procedure;
      for (const [key, text] of Object.entries(before.job)) form.elements[key].value = text;
    }
    await afresh();
  }

  for (const control of [procedure, model, place]) control.addEventListener("change", afresh);
  return { element: html("div", { class: "columns narrow-first" }, form, planned), load };
}
