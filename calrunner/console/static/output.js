// The banner that says whether a source is live. It claims standby only on the server's word.

function describe(state) {
  if (!state) return ["alarm", "CONNECTION LOST", "The output may be live. Look at the instrument itself."];
  const { running, standby, live } = state;
  const alarm = standby ? standby.alarm : live?.alarm;
  if (alarm) return ["alarm", "STANDBY NOT CONFIRMED", alarm.replace(/^.*?CONFIRMED\. /, "")];
  const outputs = Object.entries(live?.outputs ?? {});
  for (const [name, output] of running ? outputs : []) {
    if (output.state !== "live") continue;
    const detail = state.stopping ? `${name}: stopping` : name;
    return output.hazardous
      ? ["hazard", `⚠ LIVE ${output.level}`, `Hazardous voltage from the ${detail}`]
      : ["live", `LIVE ${output.level}`, detail];
  }
  const off = outputs.filter(([, output]) => output.state === "standby")
    .map(([name, output]) => (output.by_hand ? `${name} (on your word)` : name));
  if (running && off.length && off.length === outputs.length) return ["standby", "STANDBY", off.join(", ")];
  if (running && live && !outputs.length) return ["unknown", "NO SOURCE", "Nothing is switched on in this run."];
  if (running) return ["unknown", "CHECKING", "The outputs have not been read yet."];
  // Nothing watches the instruments between runs, so the most that can be said is what was so.
  const confirmed = standby?.confirmed ?? off;
  return ["unknown", "BENCH IDLE", confirmed.length
    ? `Last confirmed in standby: ${confirmed.join(", ")}.`
    : "The outputs are not being watched. STOP puts them in standby."];
}

export const mayBeLive = (state) => ["alarm", "hazard", "live"].includes(describe(state)[0]) || describe(state)[1] === "CHECKING";

export function showOutput(state) {
  const [kind, headline, detail] = describe(state);
  document.getElementById("output").className = kind;
  for (const [id, text] of [["output-state", headline], ["output-detail", detail]]) {
    const node = document.getElementById(id);
    if (node.textContent !== text) node.textContent = text;
  }
}
