// Past runs, and one unit's drift.

import { address, attempt, get, html, list, put, table } from "./page.js";
import { verdict } from "./sheet.js";

export function historyView(_, serial) {
  const text = html("input", {
    type: "search", value: serial, "aria-label": "Search", placeholder: "Unit, serial number, customer, job or certificate",
  });
  const outcome = html("select", { "aria-label": "Verdict" },
    html("option", { value: "" }, "Any verdict"), ["pass", "fail"].map((word) => html("option", {}, word)));
  const found = html("div");
  let latest = 0;

  async function load() {
    const turn = ++latest;
    const { runs, total, unreadable } = await get("runs", { text: text.value, verdict: outcome.value });
    if (turn !== latest) return;
    const rows = runs.map((run) => [
      html("a", { class: "date", href: `#run/${encodeURIComponent(run.run)}` }, run.began.slice(0, 16).replace("T", " ")),
      run.procedure, run.unit,
      run.serial && html("a", { href: `#history/${encodeURIComponent(run.serial)}`, title: "Show its drift" }, run.serial),
      run.customer, verdict(run.verdict ?? run.status),
      [run.certificate_number ?? "draft", " ", run.simulated && html("b", { class: "tag" }, "SIMULATED")],
    ]);
    put(found,
      total > 0 && table(["Date", "Procedure", "Unit", "Serial number", "Customer", "Verdict", "Certificate"], rows),
      html("p", { class: "quiet" }, total > runs.length ? `The newest ${runs.length} of ${total}.` : total ? "" : "No run matches."),
      list("problems", unreadable));
  }

  for (const control of [text, outcome]) control.addEventListener("input", attempt(load));
  const drift = serial && html("section", { class: "card" }, html("img", {
    class: "drift", src: address("drift", { serial }), alt: `The results of ${serial} over its calibrations`,
  }));
  const search = html("section", { class: "card" }, html("div", { class: "row" }, text, outcome), found);
  return { element: html("div", { class: "stack" }, search, drift), load };
}
