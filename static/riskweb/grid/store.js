// The grid's values, and saving them.
//
// Every edit is sent at once, even one that looks like no change: the screen may be out of date.
// The server takes all unsaved cells or none, so a faulty cell keeps its batch on the page, as
// typed, until it is mended or discarded.
//
// A row's `cells` are the server's latest texts, and its `seen` those that the user knows of. A
// colleague's value that arrives with an answer is shown, but replacing it is still asked about.

import { requestHeaders } from "../session.js";
import { History } from "./history.js";

export class Store {
  constructor({ rows, scenarios }, { saveUrl, csrf }, onChange) {
    Object.assign(this, { rows, scenarios, saveUrl, csrf, onChange });
    for (const row of rows) row.seen = [...row.cells];
    this.byPk = new Map(rows.map((row) => [row.pk, row]));
    this.pending = new Map();
    this.faults = new Map();
    this.history = new History();
    this.state = "idle";
  }

  key(row, column) {
    return `${row.pk},${this.scenarios[column].pk}`;
  }

  /** The {row, column} of a key, or null if its object or scenario is gone. */
  cellAt(key) {
    const [rowPk, scenarioPk] = key.split(",").map(Number);
    const [row, column] = [this.byPk.get(rowPk), this.scenarios.findIndex(({ pk }) => pk === scenarioPk)];
    return row && column >= 0 ? { row, column } : null;
  }

  text(row, column) {
    return this.pending.get(this.key(row, column))?.text ?? row.cells[column];
  }

  /** `edits` is a list of {row, column, text}. */
  set(edits) {
    const changes = edits.map(({ row, column }) => ({ row, column, before: this.text(row, column) }));
    this.history.add(changes);
    edits.forEach((edit, index) => this.hold(edit, edit.row.seen[edit.column], [changes[index]]));
    this.save();
  }

  undo() {
    for (const undone of this.history.take(({ row, column, before }) => before !== this.text(row, column))) {
      const { row, column, before, wrote } = undone;
      const key = this.key(row, column);
      const wasHeldBack = this.faults.get(key)?.theirs != null && this.pending.get(key).seen === before;
      this.hold({ row, column, text: before, undone }, wrote ?? row.seen[column], []);
      if (wasHeldBack) this.pending.delete(key);
    }
    this.save();
  }

  /** An unsaved cell keeps its first `seen`, and gathers the history's changes that led to it. */
  hold(edit, seen, changes) {
    const key = this.key(edit.row, edit.column);
    const earlier = this.pending.get(key) ?? { seen, changes: [] };
    this.faults.delete(key);
    this.pending.set(key, { ...edit, seen: earlier.seen, changes: [...earlier.changes, ...changes] });
  }

  get hasConflicts() {
    return [...this.faults.values()].some((fault) => fault.theirs !== null);
  }

  /** The user has seen the others' values and means to replace them. Undo brings those back. */
  saveAnyway() {
    for (const [key, { theirs }] of this.faults) {
      if (theirs === null) continue;
      const edit = this.pending.get(key);
      edit.seen = theirs;
      if (edit.changes.length) edit.changes[0].before = theirs;
    }
    this.save();
  }

  /** What was saved before can still be undone. */
  discard() {
    for (const [key, { row, column, theirs }] of this.faults) {
      if (theirs === null) continue;
      row.seen[column] = theirs;
      delete this.pending.get(key).undone;
    }
    const edits = [...this.pending.values()];
    this.history.forget(edits.flatMap((edit) => edit.changes));
    this.history.add(edits.flatMap((edit) => (edit.changes.length ? [] : (edit.undone ?? []))));
    this.pending.clear();
    this.faults.clear();
    this.state = "idle";
    this.onChange();
  }

  async save() {
    if (this.state === "saving") return this.onChange();
    const sent = new Map(this.pending);
    this.state = sent.size ? "saving" : "saved";
    this.onChange();
    if (!sent.size) return;

    const answer = await this.post([...sent.values()]);
    if (answer?.rows) this.accept(sent, answer);
    else if (answer?.faults) this.refuse(sent, answer.faults);
    else this.state = "failed";
    const editedMeanwhile = [...sent.keys(), ...this.pending.keys()].some((key) => sent.get(key) !== this.pending.get(key));
    if (editedMeanwhile && answer) this.save();
    else this.onChange();
  }

  async post(edits) {
    const cells = edits.map(({ row, column, text, seen, undone }) => {
      const cell = [row.pk, this.scenarios[column].pk, text, seen];
      return undone?.details ? [...cell, undone.details] : cell;
    });
    try {
      const response = await fetch(this.saveUrl, {
        method: "POST",
        headers: { "Content-Type": "application/json", ...requestHeaders(this.csrf) },
        body: JSON.stringify(cells),
      });
      return response.ok ? await response.json() : null;
    } catch {
      return null;
    }
  }

  accept(sent, { rows, unchanged, replaced }) {
    for (const row of rows) Object.assign(this.byPk.get(row.pk), row);
    const [untouched, idle] = [new Set(unchanged), []];
    for (const [key, edit] of sent) {
      const { row, column, changes, seen } = edit;
      const stored = (row.seen[column] = row.cells[column]);
      if (changes.length) {
        changes[0].details = replaced[key];
        // A value that was there already is a colleague's, which Undo must not remove unasked.
        changes.at(-1).wrote = untouched.has(key) ? seen : stored;
      }
      if (changes.length === 1 && changes[0].before === stored) idle.push(changes[0]);
      const now = this.pending.get(key);
      if (now === edit) this.pending.delete(key);
      else if (now) Object.assign(now, { seen: stored, changes: now.changes.slice(changes.length) });
    }
    this.history.forget(idle);
    this.faults.clear();
    this.state = "saved";
  }

  refuse(sent, faults) {
    this.faults.clear();
    for (const { cell, message, theirs } of faults) {
      const key = cell.join(",");
      const edit = sent.get(key);
      if (theirs !== null) edit.row.cells[edit.column] = theirs;
      if (this.pending.get(key) === edit) this.faults.set(key, { ...edit, message, theirs });
    }
    this.state = "refused";
  }
}
