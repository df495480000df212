// A lead change: each pair of instruments, with the leads between their terminals.

import { html, svg } from "./page.js";

const [WIDTH, BOX, TITLE, PITCH] = [780, 265, 26, 24];

function pair(leads, removed) {
  const { start, end } = leads[0];
  const height = TITLE + PITCH * leads.length + 6;
  const box = (x, name) => [
    svg("rect", { x: x + 1, y: 1, width: BOX - 2, height: height - 2, rx: 6, class: "instrument" }),
    svg("text", { x: x + 10, y: 19, class: name.length > 30 ? "name long" : "name" }, name),
  ];
  const wires = leads.map((lead, index) => {
    const y = TITLE + PITCH * (index + 0.5);
    const change = removed ? "remove" : lead.is_new ? "connect" : "keep";
    return svg("g", { class: `lead ${change} ${lead.is_return ? "low" : "high"}` },
      svg("line", { x1: BOX, x2: WIDTH - BOX, y1: y, y2: y }),
      [BOX, WIDTH - BOX].map((cx) => svg("circle", { cx, cy: y, r: 6 })),
      svg("text", { x: BOX - 14, y: y + 5, "text-anchor": "end" }, lead.start.name),
      svg("text", { x: WIDTH - BOX + 14, y: y + 5 }, lead.end.name),
      svg("rect", { x: WIDTH / 2 - 40, y: y - 10, width: 80, height: 20, rx: 10 }),
      svg("text", { x: WIDTH / 2, y: y + 4.5, class: "change" }, change));
  });
  return svg("svg", { viewBox: `0 0 ${WIDTH} ${height}` }, box(0, start.instrument), box(WIDTH - BOX, end.instrument), wires);
}

function pairs(leads, removed) {
  const grouped = new Map();
  for (const lead of leads) {
    const key = JSON.stringify([lead.start.unit, lead.end.unit]);
    grouped.set(key, [...(grouped.get(key) ?? []), lead]);
  }
  return [...grouped.values()].map((group) => pair(group, removed));
}

export const wiringDiagram = (wiring) =>
  html("div", { class: "diagram" }, pairs(wiring.removed, true), pairs(wiring.leads, false));
