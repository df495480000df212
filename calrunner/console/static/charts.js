// Readings and waveforms as they arrive.

import { svg } from "./page.js";

const [HEIGHT, LEFT, MARGIN] = [170, 118, 10];
const PREFIXES = { "-9": "n", "-6": "µ", "-3": "m", 0: "", 3: "k", 6: "M" };

// Axes that hold the values, with as many digits as it takes to tell the ticks apart.
function frame(width, values, unit) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  const pad = (high - low) * 0.15 || Math.abs(high) * 1e-3 || 1;
  [low, high] = [low - pad, high + pad];
  const y = (value) => MARGIN + ((HEIGHT - 2 * MARGIN) * (high - value)) / (high - low);
  const power = Math.max(-9, Math.min(6, 3 * Math.floor(Math.log10(Math.max(-low, high)) / 3)));
  const decade = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (decade * factor) <= 5);
  const digits = Math.max(0, Math.min(12, power - Math.floor(Math.log10(step) + 1e-9)));
  const grid = [];
  for (let n = Math.ceil(low / step); n * step <= high && grid.length < 20; n++) {
    const number = ((n * step) / 10 ** power).toFixed(digits).replace("-", "−");
    grid.push(
      svg("line", { x1: LEFT, x2: width, y1: y(n * step), y2: y(n * step), class: "grid" }),
      svg("text", { x: LEFT - 6, y: y(n * step) + 4 }, `${number} ${PREFIXES[power]}${unit.replace("ohm", "Ω")}`));
  }
  return { y, draw: (...marks) => svg("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, class: "chart" }, grid, marks) };
}

const trace = (points) => svg("polyline", { points: points.join(" ") });

export function readingsChart(readings, wanted) {
  if (!readings.length) return null;
  const width = 520;
  const { y, draw } = frame(width, readings.map((reading) => reading.value), readings[0].unit);
  const points = readings.map((reading, index) => [LEFT + ((width - LEFT) * (index + 0.5)) / wanted, y(reading.value)]);
  return draw(trace(points), points.map(([cx, cy]) => svg("circle", { cx, cy, r: 4.5 })));
}

export function waveformChart(volts) {
  const width = 520;
  const { y, draw } = frame(width, [0, ...volts], "V");
  return draw(trace(volts.map((value, index) => [LEFT + ((width - LEFT) * index) / volts.length, y(value)])));
}
