// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, a row a line.

import { askAboutFirstLine, kindOfFirstLine, namesPeriods } from "./header.js";

// A quoted cell may hold tabs and line breaks.
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy;

export function copiedText(store, selection) {
  const lines = selection.block().map((cells) => cells.map((c) => store.text(c.row, c.column)));
  return lines.map((line) => line.join("\t")).join("\n") + "\n";
}

function parse(text) {
  const lines = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n").matchAll(CELL)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

/** Resolves to {edits}, or to {problem, values} when the block cannot be placed without guessing. */
export async function pastedEdits(text, store, selection, classNames) {
  const block = parse(text);
  const width = block.reduce((widest, line) => Math.max(widest, line.length), 0);
  const hasIds = width === selection.columnCount + 1;
  const { top, left } = selection.bounds;

  const isOfObject = hasIds && store.rows.some((row) => row.id.trim() === block[0][0]);
  const cells = hasIds ? block.map((line) => line.slice(1)) : block;
  let first = block.length === 1 || isOfObject ? "values" : kindOfFirstLine(cells, store.scenarios, classNames);
  if (first === "either") first = hasIds ? "header" : await askAboutFirstLine(cells[0]);
  if (!first) return { problem: "notPasted" };
  if (first === "header") {
    if (!namesPeriods(cells[0], store.scenarios.slice(hasIds ? 0 : left))) return { problem: "otherPeriods" };
    block.shift();
  }

  if (block.length === 1 && width === 1 && first === "values") {
    return { edits: selection.block().flat().map((cell) => ({ ...cell, text: block[0][0] })) };
  }
  if (hasIds) return matchedById(block, store);
  if (top + block.length > selection.rows.length || left + width > selection.columnCount) {
    return { problem: "doesNotFit", values: { rows: block.length, columns: width } };
  }
  selection.span(top, left, top + block.length - 1, left + width - 1);
  const edits = block.flatMap((line, down) =>
    line.map((text, right) => ({ row: selection.rows[top + down], column: left + right, text })),
  );
  return { edits };
}

function matchedById(block, store) {
  const unused = new Map(store.rows.map((row) => [row.id.trim(), row]));
  const edits = [];
  for (const [id, ...texts] of block.filter((line) => line.some(Boolean))) {
    const row = unused.get(id);
    if (!unused.delete(id)) return { problem: "unknownIds", values: { id } };
    edits.push(...texts.map((text, column) => ({ row, column, text })));
  }
  return { edits };
}
