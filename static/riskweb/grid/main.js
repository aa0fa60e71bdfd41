// Ties the intensity grid's parts to the keyboard, the mouse and the toolbar.

import { copiedText, pastedEdits } from "./clipboard.js";
import { askForDetails, hasOpenDetails } from "./details.js";
import { Editor } from "./editor.js";
import { recall, remember } from "./memory.js";
import { Selection } from "./selection.js";
import { filledIn, showRefusal, showStatus } from "./status.js";
import { Store } from "./store.js";
import { View } from "./view.js";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("grid-data").textContent);
const grid = byId("grid");
const store = new Store(data, byId("grid-app").dataset, () => {
  view.draw();
  showStatus(data, store);
});
const selection = new Selection(data.rows, data.scenarios.length);
const view = new View(grid, data, store, selection);
const editor = new Editor(view, { onCommit: setSelection, onMove: move });

// Actions

function apply(edits) {
  if (!data.mayEdit) return;
  if (edits.length + store.pending.size <= data.maxCells) store.set(edits);
  else showRefusal(filledIn(data.texts.tooMany, { count: data.maxCells }));
}

function setSelection(text) {
  apply(selection.block().flat().map((cell) => ({ ...cell, text })));
}

function move(down, right, extend = false) {
  selection.moveBy(down, right, extend);
  view.reveal(selection.end);
}

/** With one row selected this fills to the end, so that a whole column takes one key. */
function fillDown() {
  const { top, bottom, left, right } = selection.bounds;
  if (top === bottom) selection.span(top, left, Infinity, right);
  const block = selection.block();
  apply(block.flat().map((cell) => ({ ...cell, text: store.text(block[0][0].row, cell.column) })));
}

function fillRight() {
  const { top, bottom, left, right } = selection.bounds;
  if (left === right) selection.span(top, left, bottom, Infinity);
  apply(selection.block().flat().map((cell) => ({ ...cell, text: store.text(cell.row, left) })));
}

const activeText = () => store.text(selection.activeRow, selection.active.column);
const activeShape = () => data.types[selection.activeRow.type].shape;
const activeTitle = () => `${selection.activeRow.id}, ${data.scenarios[selection.active.column].label}`;
const mayEditCell = () => data.mayEdit && selection.activeRow;

function edit(typed) {
  if (mayEditCell()) editor.open(selection.active, typed ?? activeText(), activeTitle(), Boolean(typed));
}

async function editDetails() {
  if (!mayEditCell()) return;
  const { activeRow, active } = selection;
  const text = await askForDetails({
    title: activeTitle(),
    text: activeText() || (activeRow.baseline?.[active.column] ?? ""),
    isCondensed: activeRow.condensed.includes(active.column),
    shape: activeShape(),
    unit: data.units[activeShape()],
    none: data.classes.none,
  });
  if (text !== null) setSelection(text);
  grid.focus({ preventScroll: true });
}

const open = () => (mayEditCell() && activeShape() === "point" ? edit() : editDetails());

const STATES = {
  filled: (row) => row.cells.some(Boolean),
  blank: (row) => !row.cells.some(Boolean),
  milder: (row) => row.milder.length,
};

function filter() {
  const wanted = byId("filter-text").value.trim().toLowerCase();
  const [type, state] = [byId("filter-type").value, byId("filter-state").value];
  const matches = (row) =>
    `${row.id} ${row.name}`.toLowerCase().includes(wanted) &&
    (!type || String(row.type) === type) &&
    (!state || STATES[state](row));
  selection.show(data.rows.filter(matches));
  const counts = { shown: selection.rows.length, total: data.rows.length };
  byId("grid-count").textContent = filledIn(data.texts.rows, counts);
  view.reveal(selection.active);
}

// Keyboard

const PLAIN_KEYS = { Enter: open, F2: () => edit(), Delete: () => setSelection(""), Backspace: () => setSelection("") };
const CONTROL_KEYS = { a: () => selection.span(0, 0, Infinity, Infinity), d: fillDown, z: () => store.undo() };

function step(key, far) {
  const [one, page] = [far ? data.rows.length + data.scenarios.length : 1, view.rowsInSight];
  return {
    ArrowDown: [one, 0],
    ArrowUp: [-one, 0],
    ArrowRight: [0, one],
    ArrowLeft: [0, -one],
    PageDown: [page, 0],
    PageUp: [-page, 0],
    Home: [far ? -Infinity : 0, -Infinity],
    End: [far ? Infinity : 0, Infinity],
  }[key];
}

grid.addEventListener("keydown", (event) => {
  const control = event.ctrlKey || event.metaKey;
  const movement = step(event.key, control);
  const action = control ? CONTROL_KEYS[event.key.toLowerCase()] : PLAIN_KEYS[event.key];
  if (movement) move(...movement, event.shiftKey);
  else if (action) action();
  else if (event.key.length === 1 && !control && !event.altKey) edit(event.key);
  else return;
  event.preventDefault();
  view.draw();
});

document.addEventListener("copy", (event) => {
  if (document.activeElement !== grid) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", copiedText(store, selection));
});

document.addEventListener("paste", async (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (document.activeElement !== grid || !text || !mayEditCell()) return;
  event.preventDefault();
  const { edits, problem, values } = await pastedEdits(text, store, selection, Object.values(data.classes));
  if (edits) apply(edits);
  else showRefusal(filledIn(data.texts[problem], values));
});

// Mouse

function pointedAt(event) {
  const number = (value) => (value === undefined ? null : Number(value));
  return {
    index: number(event.target.closest("[data-index]")?.dataset.index),
    column: number(event.target.closest("[data-column]")?.dataset.column),
  };
}

let isDragging = false;
grid.addEventListener("mousedown", (event) => {
  if (event.button || event.target === editor.input || event.target === grid) return;
  const { index, column } = pointedAt(event);
  editor.close(true);
  event.preventDefault();
  grid.focus({ preventScroll: true });
  isDragging = index !== null && column !== null;
  const { active } = selection;
  const start = event.shiftKey ? active : { index, column };
  if (isDragging) selection.moveTo(index, column, event.shiftKey);
  else if (index !== null) selection.span(start.index, 0, index, Infinity);
  else selection.span(0, column === null ? 0 : start.column, Infinity, column ?? Infinity);
  view.draw();
  // Drawing replaces the cell under the pointer, so no dblclick event would come.
  if (event.detail === 2 && isDragging) open();
});

grid.addEventListener("mousemove", (event) => {
  const { index, column } = pointedAt(event);
  isDragging &&= event.buttons === 1 && !editor.isOpen;
  if (!isDragging || index === null || column === null) return;
  if (index === selection.end.index && column === selection.end.column) return;
  selection.moveTo(index, column, true);
  view.draw();
});

// Toolbar

function onToolbar(id, type, action) {
  byId(id)?.addEventListener(type, (event) => {
    grid.focus({ preventScroll: true });
    action(event);
    view.draw();
  });
}

onToolbar("fill-down", "click", fillDown);
onToolbar("fill-right", "click", fillRight);
onToolbar("open-details", "click", editDetails);
onToolbar("undo", "click", () => store.undo());
onToolbar("retry", "click", () => store.saveAnyway());
onToolbar("discard", "click", () => store.discard());

// Keys change a closed list at once. That is only browsing, so it waits for Enter.
const list = byId("set-selection");
let isBrowsing = false;
for (const type of ["keydown", "keypress"]) {
  list?.addEventListener(type, (event) => {
    isBrowsing = event.key !== "Enter";
    setTimeout(() => (isBrowsing = false));
    if (isBrowsing || !list.value) return;
    event.preventDefault();
    list.dispatchEvent(new Event("change"));
  });
}
list?.addEventListener("change", (event) => isBrowsing && event.stopImmediatePropagation());
list?.addEventListener("blur", () => setTimeout(() => (list.value = "")));
onToolbar("set-selection", "change", () => {
  if (list.value) setSelection(list.value.trim());
  list.value = "";
});

for (const id of ["filter-text", "filter-type", "filter-state"]) byId(id).addEventListener("input", filter);

// Leaving and coming back

addEventListener("beforeunload", (event) => {
  const isTyping = editor.isOpen && editor.input.value !== activeText();
  if (store.pending.size || isTyping || hasOpenDetails()) event.preventDefault();
});
addEventListener("pagehide", () => {
  remember(store, editor.isOpen && { row: selection.activeRow, column: selection.active.column, text: editor.input.value });
});
// A page from the browser's cache would show the cells as they were.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

filter();
const typing = data.mayEdit && recall(store);
if (typing) {
  selection.moveTo(selection.rows.indexOf(typing.row), typing.column);
  editor.open(selection.active, typing.text, activeTitle(), false);
}
store.onChange();
