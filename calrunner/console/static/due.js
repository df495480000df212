// The standards and the customers' units that fall due.

import { get, html, list, put, table } from "./page.js";

export function dueView() {
  const element = html("section", { class: "card" });

  async function load() {
    const { due, unreadable } = await get("due");
    const rows = due.map((each) => [
      html("span", { class: "date" }, each.date),
      html(each.is_soon ? "b" : "span", { class: each.days < 0 && "overdue" }, each.when),
      each.name,
      each.kind === "unit" && each.serial ? html("a", { href: `#new/serial/${encodeURIComponent(each.serial)}` }, each.serial) : each.serial,
      each.kind === "unit" ? each.customer : "Our standard",
    ]);
    put(element, html("h2", {}, "Due for calibration"),
      due.length ? table(["Due", "When", "Instrument", "Serial number", "Whose"], rows) : html("p", {}, "Nothing falls due within a year."),
      list("problems", unreadable));
  }

  return { element, load };
}
