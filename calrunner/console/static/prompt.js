// One prompt. An answer carries the prompt's id, so it can never land on a later one.

import { wiringDiagram } from "./diagram.js";
import { attempt, html, post } from "./page.js";

// The words and the key of a choice, where they are not its own and its first letter.
const CHOICES = {
  accept: ["Accept the failure", "a"],
  skip: ["Leave it unmeasured", "l"],
  fail: ["The unit is at fault", "f"],
  "+": ["Up", "arrowup"],
  "-": ["Down", "arrowdown"],
  "++": ["Far up", "pageup"],
  "--": ["Far down", "pagedown"],
};
const KEYS = { arrowup: "↑", arrowdown: "↓", pageup: "PgUp", pagedown: "PgDn" };

export const answering = (prompt, text) => attempt(() => post("answer", { prompt: prompt.id, answer: text() }));

export function promptCard(prompt, latest) {
  const help = [
    prompt.kind === "reading" && "OL is an overload, and back takes the last reading back.",
    prompt.hint && !prompt.choices.length && `The simulated bench shows ${prompt.hint}; Enter alone takes that.`,
  ];
  return html("section", { class: "card prompt", "data-kind": prompt.kind, "aria-live": "assertive" },
    html("h2", {}, prompt.kind === "failure" && "✗ FAILED: ", prompt.text),
    prompt.warnings.map((text) => html("p", { class: "lead-warning" }, "⚠ ", text)),
    prompt.wiring && wiringDiagram(prompt.wiring),
    prompt.choices.length ? choices(prompt, latest) : !prompt.is_in_row && typed(prompt),
    html("p", { class: "quiet" }, help.filter(Boolean).join(" ")));
}

function choices(prompt, latest) {
  const button = (words, key, text, isUsual, isFirst) =>
    html("button", { class: isFirst && "primary", autofocus: isUsual, onclick: answering(prompt, () => text), "data-key": key },
      words, " ", html("kbd", {}, isUsual ? "Enter" : key ? KEYS[key] ?? key.toUpperCase() : "Esc"));
  const mayGoBack = prompt.may_go_back && latest != null && prompt.kind !== "failure";
  return html("div", { class: "row start" },
    prompt.choices.map((choice, index) => {
      const [words, key] = CHOICES[choice] ?? [choice[0].toUpperCase() + choice.slice(1), choice[0]];
      return button(words, choice !== "stop" && key, choice, index === 0 && !prompt.is_deliberate, index === 0);
    }),
    mayGoBack && button("Measure the last point again", "b", `again ${latest + 1}`));
}

export function typed(prompt) {
  const input = html("input", {
    type: "text", autofocus: true, autocomplete: "off", "aria-label": "Answer", placeholder: prompt.hint,
  });
  return html("form", { class: "row start typed", onsubmit: answering(prompt, () => input.value || prompt.hint) },
    input, html("span", { class: "unit" }, prompt.typed_in),
    html("button", { class: "primary" }, "OK ", !prompt.is_in_row && html("kbd", {}, "Enter")));
}
