// The text box that lies over the active cell while the user types.

const MOVES = { Enter: [1, 0], Tab: [0, 1], ArrowDown: [1, 0], ArrowUp: [-1, 0] };
const SIDEWAYS = { ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export class Editor {
  constructor(view, { onCommit, onMove }) {
    Object.assign(this, { view, onCommit, onMove });
    this.input = Object.assign(document.createElement("input"), {
      className: "grid-editor",
      hidden: true,
      autocomplete: "off",
      spellcheck: false,
    });
    view.body.append(this.input);
    this.input.addEventListener("keydown", (event) => this.onKey(event));
    // Whoever turns to another window, say to look a figure up, has not finished the cell.
    this.input.addEventListener("blur", () => document.hasFocus() && this.close(true));
  }

  get isOpen() {
    return !this.input.hidden;
  }

  /** When `replacing`, as in a spreadsheet, the left and right arrows leave the cell. */
  open(cell, text, label, replacing) {
    this.view.reveal(cell);
    const { top, left, width } = this.view.box(cell);
    Object.assign(this.input.style, { top: `${top}px`, left: `${left}px`, width: `${width}px` });
    Object.assign(this.input, { hidden: false, value: text, ariaLabel: label });
    this.replacing = replacing;
    this.input.focus({ preventScroll: true });
  }

  close(commit) {
    if (!this.isOpen) return;
    const hadFocus = document.activeElement === this.input;
    this.input.hidden = true;
    if (hadFocus) this.view.grid.focus({ preventScroll: true });
    if (commit) this.onCommit(this.input.value.trim());
  }

  onKey(event) {
    event.stopPropagation();
    if (event.isComposing) return;
    const move = MOVES[event.key] ?? (this.replacing ? SIDEWAYS[event.key] : null);
    if (!move && event.key !== "Escape") return;
    event.preventDefault();
    this.close(Boolean(move));
    const back = event.shiftKey && !event.key.startsWith("Arrow") ? -1 : 1;
    if (move) this.onMove(back * move[0], back * move[1]);
  }
}
