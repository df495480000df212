// One prompt. An answer carries the prompt's id, so it can never land on a later one.

import { wiringDiagram } from "./diagram.js";
import { attempt, html, post } from "./page.js";

const capital = (word) => word[0].toUpperCase() + word.slice(1);

export function promptCard(prompt) {
  const answer = (text) => attempt(() => post("answer", { prompt: prompt.id, answer: text() }));
  return html("section", { class: "card prompt", "data-kind": prompt.kind, "aria-live": "assertive" },
    html("h2", {}, prompt.text),
    prompt.wiring && wiringDiagram(prompt.wiring),
    prompt.choices.length ? choices(prompt, answer) : typed(prompt, answer));
}

function choices(prompt, answer) {
  // A stray Enter must not switch on a hazardous voltage, or overrule a fault.
  const enterChooses = !["hazard", "decision"].includes(prompt.kind);
  return html("div", { class: "row start" }, prompt.choices.map((choice, index) => {
    const isUsual = index === 0 && enterChooses;
    const key = choice === "stop" ? "Esc" : isUsual ? "Enter" : choice[0].toUpperCase();
    return html("button", {
      class: index === 0 && "primary", autofocus: isUsual, onclick: answer(() => choice),
      "data-key": choice !== "stop" && choice[0],
    }, capital(choice), " ", html("kbd", {}, key));
  }));
}

function typed(prompt, answer) {
  const input = html("input", {
    type: "text", autofocus: true, autocomplete: "off", "aria-label": "Answer", placeholder: prompt.hint,
  });
  const isReading = prompt.kind === "reading";
  const help = [
    isReading && "Type OL for an overload, or back to take the last reading back.",
    prompt.hint && `The simulated bench shows ${prompt.hint}; Enter alone takes that.`,
  ];
  return [
    html("form", { class: "row start", onsubmit: answer(() => input.value || prompt.hint) },
      input, html("span", { class: "unit" }, prompt.typed_in),
      html("button", { class: "primary" }, "OK ", html("kbd", {}, "Enter")),
      isReading && html("button", { type: "button", onclick: answer(() => "back") }, "Take back")),
    html("p", { class: "quiet" }, help.filter(Boolean).join(" ")),
  ];
}
