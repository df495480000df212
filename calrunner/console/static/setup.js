// A job starts from the unit: its serial number, then its model, procedure and standard.

import { attempt, field, get, html, jobFields, jobFrom, list, post, put } from "./page.js";
import { planHeading, planNotes, planSheet } from "./plan.js";
import { verdict } from "./sheet.js";

const FIRST = ["customer", "contact", "operator"];
const FITS = 40; // letters, in a closed list

function offer(select, entries, blank) {
  const chosen = select.value;
  const option = ({ name, title }) => html("option", { value: name, title }, title.length > FITS ? name : title);
  put(select, blank && html("option", { value: "" }, blank), entries.map(option));
  if (entries.some((entry) => entry.name === chosen)) select.value = chosen;
}

// `from` is "left" after an adjustment, "next" for another unit like a run's, or "serial".
export function setupView(bench, from, key) {
  const [model, procedure, standard] = ["model", "procedure", "standard"].map((name) => html("select", { name }));
  const serial = html("input", { name: "serial", autocomplete: "off", placeholder: "Type or scan it" });
  const place = html("input", { name: "address", placeholder: "None: by hand" });
  const placeField = field("Its VISA address", place);
  const about = html("p", { class: "quiet" });
  const seen = html("div", { class: "seen" });
  const some = (keep) => jobFields(bench.details.filter((each) => keep(each.key)));
  const first = [...FIRST, ...(from === "left" ? ["adjusted"] : [])];
  const form = html("form", { class: "card", onsubmit: (event) => event.preventDefault() },
    html("h2", {}, from === "left" ? "As left, after an adjustment" : "Job"),
    field("Serial number *", serial), seen, field("Model", model), placeField, field("Procedure", procedure), about,
    field("Standard", standard),
    html("div", { class: "pairs" }, some((name) => first.includes(name))),
    html("details", {}, html("summary", {}, "More details"),
      html("div", { class: "pairs" }, some((name) => name !== "serial" && !first.includes(name)))));
  const planned = html("section", { class: "card plan" });
  const unticked = new Set();
  let plan, errors, failed, lookingUp, asked = "", added = [], latest = 0, isPicked = false;

  const choice = () => ({ procedure: procedure.value, model: model.value, address: placeField.hidden ? "" : place.value, standard: standard.value });

  // Each list offers only what fits the other. A model's own procedure comes first.
  function narrow() {
    const rank = (each) => (each.models[model.value] ? 0 : each.name === "multimeter" ? 1 : 2);
    const fitting = bench.procedures.filter((each) => !model.value || model.value in each.models);
    offer(procedure, model.value ? fitting.sort((a, b) => rank(a) - rank(b)) : fitting, !model.value && "Choose the model, or one of these");
    const chosen = bench.procedures.find((each) => each.name === procedure.value);
    about.textContent = chosen?.title.length > FITS ? chosen.title : "";
    const isFree = !chosen || model.value;
    offer(model, bench.models.filter((each) => isFree || each.name in chosen.models), chosen ? "As in the bench file" : "Choose one");
    placeField.hidden = bench.simulated || !bench.models.find((each) => each.name === model.value)?.is_remote;
  }

  async function replan(points = []) {
    const turn = ++latest;
    const made = await post("plan", { ...choice(), points });
    if (turn !== latest) return;
    if (points.length && made.problems.length) throw new Error(made.problems.join("\n"));
    [plan, added] = [made, points];
    offer(standard, plan.standards, "As in the bench file");
    show();
  }

  async function afresh() {
    narrow();
    unticked.clear();
    plan = null;
    put(planned, html("p", { class: "quiet" }, procedure.value ? "Planning…" : "Type or scan the unit's serial number, or choose its model."));
    if (!procedure.value) return latest++;
    const turn = latest + 1;
    await replan().catch((error) => turn === latest && put(planned, list("problems", [error.message])));
  }

  const start = attempt(async () => {
    if ([...plan.points, ...plan.checks].every((step) => unticked.has(step.id))) throw new Error("Tick at least one point or check.");
    const part = { points: added, shown: plan.digest, unticked: [...unticked] };
    const job = jobFrom(form, bench.details);
    await post("start", { ...choice(), ...part, as_left: from === "left" ? key : "", job });
    bench.operator = job.operator;
    location.hash = "live";
  });

  function show() {
    const labels = plan.points.map((point) => point.label);
    const extra = html("input", { placeholder: `Another point, such as ${labels[0] ?? "2 V"}`, "aria-label": "Another point" });
    const add = attempt(() => extra.value.trim() && replan([...new Set([...labels, extra.value.trim()])]));
    put(planned,
      html("div", { class: "row" }, planHeading(plan),
        html("button", { class: "primary", onclick: start, disabled: plan.problems.length > 0 }, "Start")),
      list("problems", plan.problems),
      html("div", { class: "scroll" }, planSheet(plan, unticked, errors, failed)),
      plan.takes_more_points && html("form", { class: "row", onsubmit: add }, extra, html("button", {}, "Add")),
      planNotes(plan));
  }

  function takeOver(earlier, keys) {
    [model.value, procedure.value] = ["", ""];
    narrow();
    [model.value, procedure.value, place.value] = [earlier.model, earlier.procedure, earlier.address];
    for (const name of keys) form.elements[name].value = earlier.job[name];
  }

  function lookUp() {
    if (serial.value !== asked && from !== "left") [asked, lookingUp] = [serial.value, recognise()];
    return lookingUp;
  }

  async function recognise() {
    const wanted = serial.value;
    const earlier = await get("unit", { serial: wanted });
    if (wanted !== serial.value) return;
    const wasKnown = errors;
    [errors, failed] = [earlier.errors, earlier.failed];
    put(seen, earlier.run
      ? [html("a", { href: `#run/${earlier.run}`, tabindex: -1 }, `Last here on ${earlier.date}`), " ", verdict(earlier.verdict), html("p", { class: "quiet" }, earlier.conformity)]
      : html("p", { class: "quiet" }, wanted && "It has not been here before."));
    if (earlier.run) takeOver(earlier, ["customer", "contact", "unit"]);
    // Another unit must not go out under the last one's name and customer.
    else if (wasKnown) for (const name of ["customer", "contact", "unit"]) form.elements[name].value = "";
    if (earlier.run || wasKnown) await afresh();
  }

  async function load() {
    narrow();
    offer(standard, [], "As in the bench file");
    form.elements.operator.value = bench.operator;
    serial.focus();
    if (from === "left" || from === "next") {
      const earlier = await get(`runs/${key}/job`);
      takeOver(earlier, from === "left" ? Object.keys(earlier.job) : ["customer", "contact", "number"]);
      [errors, failed] = from === "left" ? [earlier.errors, earlier.failed] : [];
    }
    await afresh();
    if (from === "serial") serial.value = key;
    await lookUp();
  }

  serial.addEventListener("change", attempt(lookUp));
  // A scanner ends with Enter.
  serial.addEventListener("keydown", ({ key: pressed }) => pressed === "Enter" && attempt(async () => {
    await lookUp();
    (plan && procedure.value ? planned.querySelector(".primary") : model).focus();
  })());
  model.addEventListener("change", () => {
    if (!isPicked) procedure.value = "";
  });
  procedure.addEventListener("change", () => (isPicked = Boolean(procedure.value)));
  for (const control of [model, procedure]) control.addEventListener("change", () => (standard.value = ""));
  for (const control of [model, procedure, standard, place]) control.addEventListener("change", afresh);
  return { element: html("div", { class: "columns narrow-first" }, form, planned), load };
}
