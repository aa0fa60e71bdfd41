// Carries the undo history, unsaved cells and half-typed text over a reload or a change of page.

import { kept } from "../session.js";

const keyOf = (store) => `grid ${store.saveUrl}`;

/** `typing` is the {row, column, text} of the cell that is being edited, if any. */
export function remember(store, typing) {
  const unsaved = new Set([...store.pending.values()].flatMap((edit) => edit.changes));
  const steps = store.history.steps.map((step) =>
    step.map((change) => {
      const { row, column, ...rest } = change;
      return [store.key(row, column), rest, unsaved.has(change), row.seen[column]];
    }),
  );
  const memory = {
    wasSaving: store.state === "saving",
    pending: [...store.pending].map(([key, { text, seen, undone }]) => [key, text, seen, undone?.details]),
    typing: typing && [store.key(typing.row, typing.column), typing.text, typing.row.seen[typing.column]],
  };
  // Where there is too little room, the oldest steps go first.
  let count = steps.length;
  while (!kept.set(keyOf(store), { ...memory, steps: steps.slice(steps.length - count) }) && count) count >>= 1;
}

/** Gives the `typing` that was remembered. */
export function recall(store) {
  const { steps = [], pending = [], wasSaving, typing } = kept.get(keyOf(store)) ?? {};
  kept.remove(keyOf(store));
  for (const [key, text, seen, details] of pending) {
    const cell = store.cellAt(key);
    if (cell) store.hold({ ...cell, text, undone: details && { ...cell, before: text, wrote: seen, details } }, seen, []);
  }
  for (const step of steps) {
    const changes = [];
    for (const [key, rest, isUnsaved, seen] of step) {
      const cell = store.cellAt(key);
      if (!cell) continue;
      changes.push({ ...cell, ...rest });
      cell.row.seen[cell.column] = seen;
      if (isUnsaved) store.pending.get(key).changes.push(changes.at(-1));
    }
    store.history.add(changes);
  }
  if (wasSaving) store.save();
  else if (store.pending.size) store.state = "recalled";

  const cell = typing && store.cellAt(typing[0]);
  if (cell) cell.row.seen[cell.column] = typing[2];
  return cell && { ...cell, text: typing[1] };
}
