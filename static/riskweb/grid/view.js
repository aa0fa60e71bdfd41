// Draws only the rows in sight, so that thousands of objects cost no more than twenty.

const SPARE_ROWS = 8;

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export class View {
  constructor(grid, data, store, selection) {
    Object.assign(this, { grid, data, store, selection });
    this.body = grid.querySelector(".grid-body");
    this.rowHeight = parseFloat(getComputedStyle(grid).getPropertyValue("--grid-row"));
    this.classOfName = new Map(Object.entries(data.classes).map(([code, name]) => [name, code]));
    this.rowLayer = this.body.appendChild(element("div", ""));

    grid.style.setProperty("--columns", data.scenarios.length);
    grid.classList.toggle("is-variant", data.isVariant);
    data.scenarios.forEach(({ label }, column) => {
      const heading = element("div", "", label);
      heading.role = "columnheader";
      heading.dataset.column = column;
      grid.querySelector(".grid-head").append(heading);
    });
    grid.addEventListener("scroll", () => this.draw());
    addEventListener("resize", () => this.draw());
  }

  get rowsInSight() {
    return Math.floor(this.grid.clientHeight / this.rowHeight) - 1;
  }

  draw() {
    const { rows, active } = this.selection;
    this.body.style.height = `${rows.length * this.rowHeight}px`;
    const top = Math.floor(this.grid.scrollTop / this.rowHeight);
    const first = Math.max(0, top - SPARE_ROWS);
    const shown = rows.slice(first, top + this.rowsInSight + SPARE_ROWS);
    this.rowLayer.replaceChildren(...shown.map((row, offset) => this.row(row, first + offset)));
    this.grid.ariaRowCount = rows.length + 1;
    this.grid.setAttribute("aria-activedescendant", `cell-${active.index}-${active.column}`);
  }

  /** Where a cell lies within the scrolled body, whether it is drawn or not. */
  box({ index, column }) {
    const heading = this.grid.querySelector(`.grid-head [data-column="${column}"]`);
    return { top: index * this.rowHeight, left: heading.offsetLeft, width: heading.offsetWidth };
  }

  reveal(cell) {
    const { grid } = this;
    const { top, left, width } = this.box(cell);
    const nameWidth = grid.querySelector(".grid-name").offsetWidth;
    const lowest = top + 2 * this.rowHeight - grid.clientHeight;
    grid.scrollTop = Math.min(top, Math.max(grid.scrollTop, lowest));
    const rightmost = left + width - grid.clientWidth;
    grid.scrollLeft = Math.min(left - nameWidth, Math.max(grid.scrollLeft, rightmost));
    this.draw();
  }

  row(row, index) {
    const line = element("div", "grid-row");
    Object.assign(line, { role: "row", ariaRowIndex: index + 2 });
    line.style.top = `${index * this.rowHeight}px`;
    line.dataset.index = index;

    const type = this.data.types[row.type];
    const unit = this.data.units[type.shape];
    const name = element("div", "grid-name", row.id);
    name.append(element("span", "quiet", (row.name || type.name) + (unit ? ` (${unit})` : "")));
    Object.assign(name, { role: "rowheader", title: `${row.id} ${row.name} (${type.name})` });
    line.append(name, ...row.cells.map((_, column) => this.cell(row, index, column)));
    return line;
  }

  cell(row, index, column) {
    const { store, selection, data } = this;
    const key = store.key(row, column);
    const text = store.text(row, column);
    const fault = store.faults.get(key);
    const isMilder = row.milder.includes(column);
    const { active } = selection;

    const cell = element("div", "grid-cell");
    Object.assign(cell, { role: "gridcell", id: `cell-${index}-${column}` });
    cell.dataset.column = column;
    cell.ariaSelected = selection.contains(index, column);
    cell.title = fault?.message ?? [text, isMilder && data.texts.milder].filter(Boolean).join(" – ");
    cell.classList.toggle("active", active.index === index && active.column === column);
    cell.classList.toggle("pending", store.pending.has(key));
    cell.classList.toggle("faulty", Boolean(fault));
    cell.classList.toggle("milder", isMilder);
    if (data.isVariant) {
      const was = element("span", "was", row.baseline[column] || "–");
      was.title = `${data.texts.baseline}: ${row.baseline[column] || data.texts.notReached}`;
      cell.append(was);
    }
    const empty = data.isVariant ? data.texts.inherited : "";
    cell.append(element("span", text ? this.worstClass(text) : "is-empty", text || empty));
    return cell;
  }

  worstClass(text) {
    const names = text.split("; ").map((part) => part.replace(/ [\d.,e-]+$/, ""));
    return names.map((name) => this.classOfName.get(name)).findLast(Boolean) ?? "";
  }
}
