// The dialog that writes a cell's text from one field per value.

const dialog = document.getElementById("cell-details");
const classChoice = document.getElementById("cell-class");
const inputs = [...dialog.querySelectorAll("[data-word]")];
const measured = document.getElementById("cell-measured");
const magnitude = document.getElementById("cell-magnitude");

// The measured value would otherwise overrule the class that was just chosen.
classChoice.addEventListener("change", () => (magnitude.value = ""));

export const hasOpenDetails = () => dialog.open;

/** Resolves to the new text, or to null if the user cancels. */
export function askForDetails({ title, text, shape, unit, none, isCondensed }) {
  document.getElementById("cell-title").textContent = title;
  for (const part of dialog.querySelectorAll("[data-shapes]")) {
    part.hidden = !part.dataset.shapes.includes(shape);
  }
  for (const label of dialog.querySelectorAll("[data-unit]")) label.textContent = unit;

  document.getElementById("cell-condensed").hidden = !isCondensed;

  const parts = new Set(text.split(";").map((part) => part.trim()).filter(Boolean));
  const name = [...classChoice.options].map((option) => option.value).find((own) => parts.has(own));
  classChoice.value = name ?? none;
  parts.delete(name);
  for (const input of inputs) {
    const start = `${input.dataset.word} `;
    const part = [...parts].find((own) => own.startsWith(start) && !/^\p{L}/u.test(own.slice(start.length)));
    input.value = part?.slice(start.length) ?? "";
    parts.delete(part);
  }
  // Whatever has no field of its own stays in sight, and in the cell.
  measured.value = shape === "point" ? "" : [...parts].join("; ");
  dialog.returnValue = "";
  dialog.showModal();
  if (shape !== "point") (measured.value ? measured : document.getElementById("cell-low")).focus();

  return new Promise((resolve) => {
    const done = () => resolve(dialog.returnValue === "apply" ? written(shape, none) : null);
    dialog.addEventListener("close", done, { once: true });
  });
}

function written(shape, none) {
  const filled = inputs.filter((input) => input.value.trim() && !input.closest("[hidden]"));
  const parts = filled.map((input) => `${input.dataset.word} ${input.value.trim()}`);
  const givesClass = (input) => input === magnitude || input.nextElementSibling?.hasAttribute("data-unit");
  if (measured.value.trim()) parts.unshift(measured.value.trim());
  else if (!filled.some(givesClass)) parts.unshift(shape === "point" ? classChoice.value : none);
  return parts.join("; ");
}
