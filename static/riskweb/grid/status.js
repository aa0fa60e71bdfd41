// What the page says under the grid: saved or not, faults and warnings.

const MAX_FAULTS = 8;
const byId = (id) => document.getElementById(id);

export function filledIn(text, values) {
  const grouped = (count) => count.toLocaleString("en").replaceAll(",", document.documentElement.dataset.thousands);
  return text.replace(/\{(\w+)\}/g, (_, name) => (typeof values[name] === "number" ? grouped(values[name]) : values[name]));
}

export function showStatus({ texts, scenarios }, store) {
  const isStuck = store.pending.size > 0 && ["refused", "failed", "recalled"].includes(store.state);
  const state = store.state === "refused" ? "unsaved" : store.state;
  byId("grid-status").textContent = filledIn(texts[state] ?? "", { count: store.pending.size, faulty: store.faults.size });
  byId("grid-status").className = isStuck ? "fault" : "";
  byId("discard").hidden = !isStuck;
  byId("retry").hidden = !(isStuck && (store.state !== "refused" || store.hasConflicts));
  if (byId("undo")) byId("undo").disabled = !store.history.steps.length;

  const faults = [...store.faults.values()];
  const lines = faults
    .slice(0, MAX_FAULTS)
    .map(({ row, column, message }) => `${row.id}, ${scenarios[column].label}: ${message}`);
  if (faults.length > MAX_FAULTS) {
    lines.push(filledIn(texts.more, { count: faults.length - MAX_FAULTS }));
  }
  showProblems(lines);

  const count = store.rows.filter((row) => row.milder.length).length;
  byId("grid-warning").hidden = !count;
  byId("grid-warning").textContent = filledIn(texts.milderCount, { count });
}

export function showRefusal(text) {
  Object.assign(byId("grid-status"), { textContent: text, className: "fault" });
}

function showProblems(lines) {
  const item = (textContent) => Object.assign(document.createElement("li"), { textContent });
  byId("grid-faults").replaceChildren(...lines.map(item));
}
