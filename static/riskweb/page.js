// Small behaviours that any page can ask for with a data attribute.

import { keepFocusOn, keptFocus } from "./kept_focus.js";
import "./requests.js";
import "./revisits.js";

document.addEventListener("change", (event) => {
  if (event.target.closest("form[data-submits-on-change]")) {
    keepFocusOn(`form[data-submits-on-change] [name="${event.target.name}"]`);
    event.target.form.requestSubmit();
  }
  const { limitMb, tooLarge } = event.target.dataset;
  if (limitMb) {
    // A server that refuses an upload hangs up, and the browser would not show why.
    const bytes = [...event.target.files].reduce((sum, file) => sum + file.size, 0);
    event.target.setCustomValidity(bytes > limitMb * 1e6 ? tooLarge : "");
    event.target.reportValidity();
  }
});

document.addEventListener("input", (event) => {
  const list = document.getElementById(event.target.dataset.filters ?? "");
  const wanted = event.target.value?.toLowerCase();
  for (const item of list?.children ?? []) {
    item.hidden = !item.textContent.toLowerCase().includes(wanted);
  }
});

document.addEventListener("click", (event) => {
  const { confirm: question, ticks, commentsOn, copies, emptiesRow } = event.target.dataset ?? {};
  if (question && !confirm(question)) event.preventDefault();
  if (emptiesRow) {
    // The server leaves an empty row out.
    const row = event.target.closest("tr");
    for (const field of row.querySelectorAll("input")) field.value = "";
    row.hidden = row.parentElement.querySelectorAll("tr:not([hidden])").length > 1;
  }
  if (copies) {
    const text = document.getElementById(copies);
    // Selected too, since the clipboard is closed to pages that are not served securely.
    getSelection().selectAllChildren(text);
    navigator.clipboard?.writeText(text.textContent);
  }
  if (commentsOn) {
    // Without a reload, which would lose a decision that is half typed.
    event.preventDefault();
    document.getElementById("id_object").value = commentsOn;
    document.getElementById("id_text").focus();
  }
  if (ticks) {
    const boxes = [...document.querySelectorAll(`#${ticks} > :not([hidden]) input`)];
    const tick = boxes.some((box) => !box.checked);
    for (const box of boxes) box.checked = tick;
  }
});

// A form that the server lays out again keeps what was typed while the request was under way.
let typedMeanwhile = new Map();
document.addEventListener("htmx:beforeSwap", (event) => {
  const fields = event.detail.target.querySelectorAll("input[type=text], textarea");
  typedMeanwhile = new Map([...fields].map((field) => [field.id, field.value]));
});
document.addEventListener("htmx:afterSwap", () => {
  for (const [id, value] of typedMeanwhile) {
    const field = document.getElementById(id);
    if (field && field.value !== value) field.value = value;
  }
});
document.addEventListener("htmx:afterSettle", ({ detail }) => {
  const { name, value } = detail.requestConfig?.elt ?? {};
  if (name === "add") document.querySelector(`#table-${value} tbody tr:last-child input`)?.focus();
});

// The page is loaded anew when a run ends.
document.addEventListener("htmx:beforeOnLoad", ({ target, detail }) => {
  const section = target.closest("section[id]");
  if (section && detail.xhr.getResponseHeader("HX-Refresh")) keepFocusOn(`#${section.id}`);
});

// A table that is too wide for its place must be reachable by keyboard, to be scrolled.
const widths = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
});
const watchWidths = () => document.querySelectorAll(".scroll").forEach((box) => widths.observe(box));
document.addEventListener("htmx:afterSettle", watchWidths);
watchWidths();

// Start at the first fault, else at the field that the link points to, else at a new entry's first gap.
const fields = document.querySelectorAll("[data-starts-typing] .field :is(input, select)");
const gap = [...fields].find((field) => (field.type === "checkbox" ? !field.checked : !field.value));
const linked = document.getElementById(location.hash.slice(1));
const start = document.querySelector("[aria-invalid=true]") ?? (linked?.form ? linked : gap);
start?.closest("details")?.setAttribute("open", "");
start?.focus();
if (!start) keptFocus()?.focus({ preventScroll: true });
