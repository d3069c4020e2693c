// Draws each GridField's textarea as a table of cells, and keeps the textarea, which is what is posted, up to date.

const MOST_CELLS = 8000; // a larger table stays text
const FEWEST_ROWS = 4;
const MOVES = { Enter: [1, 0], ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const KEYS_HINT = document.querySelector("meta[name=grid-keys]").content;

function parse(text) {
  // Excel quotes a cell that holds a line break.
  const unquoted = text.replace(/(?<=^|[\t\n])"((?:[^"]|"")*)"(?=[\t\r\n]|$)/g, (_, cell) =>
    cell.replace(/""/g, '"').replace(/\s+/g, " "),
  );
  return unquoted.replace(/[\r\n]+$/, "").split(/\r\n?|\n/).map((line) => line.split("\t"));
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

class Grid {
  constructor(textarea) {
    Object.assign(this, JSON.parse(textarea.dataset.grid));
    this.textarea = textarea;
    this.ownHeadings = this.columns.length === 0;
    this.marks = JSON.parse(textarea.dataset.marks ?? "[]");
    this.rows = parse(textarea.value);
    this.frame = element("div", { className: "cells" });
    const clear = element("button", { type: "button", className: "secondary small" }, this.words.clear);
    // Escape ends on the hint, not on the button, where a stray Enter would empty the table.
    this.hint = element("span", { className: "note", tabIndex: -1 }, KEYS_HINT);
    textarea.after(this.frame, element("div", { className: "actions cells-foot" }, clear, this.hint));
    textarea.required = false; // the browser cannot point at a hidden field

    clear.addEventListener("click", () => this.clear());
    this.frame.addEventListener("input", (event) => this.typed(event));
    this.frame.addEventListener("paste", (event) => this.pasted(event));
    this.frame.addEventListener("keydown", (event) => this.moved(event));
    this.draw();
    this.frame.querySelector("[aria-invalid]")?.focus();
  }

  get width() {
    const filled = this.rows.reduce((most, row) => Math.max(most, row?.findLastIndex(Boolean) + 1 || 0), 0);
    return this.ownHeadings ? Math.max(filled + 1, 5) : Math.max(filled, this.columns.length);
  }

  get height() {
    return Math.max(this.rows.findLastIndex((row) => row?.some(Boolean)) + 2, FEWEST_ROWS);
  }

  draw() {
    const { width, height } = this;
    this.textarea.hidden = width * height <= MOST_CELLS;
    this.frame.hidden = this.hint.hidden = !this.textarea.hidden;
    this.table = element("table", { className: this.ownHeadings ? "own-headings" : "" });
    this.frame.replaceChildren(this.table);
    if (this.frame.hidden) return;
    if (!this.ownHeadings) {
      const headings = this.columns.map((name) => element("th", { scope: "col" }, name));
      this.table.createTHead().insertRow().append(element("td"), ...headings);
    }
    this.body = this.table.createTBody();
    this.grow();
  }

  // Adds cells without touching those there, so that typing, Japanese input included, is not interrupted.
  grow() {
    const { width, height } = this;
    for (let row = 0; row < height; row++) {
      const line = this.body.rows[row] ?? this.body.insertRow();
      if (!line.cells.length) line.append(element("th", { scope: "row" }, row + 1));
      while (line.cells.length <= width) line.insertCell().append(this.cell(row, line.cells.length - 2));
    }
  }

  cell(row, column) {
    const input = element("input", { value: this.rows[row]?.[column] ?? "", autocomplete: "off" });
    const heading = (this.ownHeadings ? this.rows[0] : this.columns)?.[column] || `${this.words.column} ${column + 1}`;
    input.setAttribute("aria-label", `${heading}, ${this.words.row} ${row + 1}`);
    Object.assign(input.dataset, { row, column });
    this.fit(input);
    const mark = this.marks.find((mark) => mark.column === column && (mark.row ?? 0) === row);
    if (mark) {
      input.setAttribute("aria-invalid", "true");
      input.title = mark.message;
    }
    return input;
  }

  fit(input) {
    const wide = input.value.match(/[^\x00-\xff]/g)?.length ?? 0;
    input.style.width = `${1 + Math.min(Math.max(0.56 * input.value.length + 0.46 * wide, 3.2), 20)}em`;
    input.classList.toggle("text", /[^\d.,\s+-]/.test(input.value));
  }

  place(event) {
    return [Number(event.target.dataset.row), Number(event.target.dataset.column)];
  }

  focus(row, column) {
    const input = this.frame.querySelector(`[data-row="${row}"][data-column="${column}"]`);
    input?.focus();
    input?.select();
  }

  store() {
    this.textarea.value = Array.from(this.rows, (row) => (row ?? []).join("\t")).join("\n");
  }

  typed(event) {
    const [row, column] = this.place(event);
    (this.rows[row] ??= [])[column] = event.target.value;
    event.target.removeAttribute("aria-invalid");
    this.fit(event.target);
    this.store();
    this.grow();
  }

  pasted(event) {
    const block = parse(event.clipboardData.getData("text"));
    if (block.length === 1 && block[0].length === 1) return;
    event.preventDefault();
    const [top, left] = this.place(event);
    const isNumber = (cell) => /^[\d０-９.,+-]+$/.test(cell.trim());
    const hasHeadings = block.length > 1 && block[1].some(isNumber) && block[0].every((cell) => /^$|\p{L}/u.test(cell));
    if (!this.ownHeadings && top === 0 && hasHeadings) block.shift();
    // Rows left over under a shorter paste would silently count as the user's own.
    if (top === 0 && block.length > 1) {
      if (this.example) this.rows = [];
      const whole = this.ownHeadings && left === 0 && block[0].length > 1;
      this.rows.forEach((row) => row?.fill("", left, whole ? undefined : left + block[0].length));
      this.example = false;
    }
    block.forEach((cells, down) => cells.forEach((cell, across) => ((this.rows[top + down] ??= [])[left + across] = cell)));
    this.redraw(top, left);
  }

  clear() {
    this.rows = this.ownHeadings ? this.rows.slice(0, 1) : [];
    this.redraw(this.ownHeadings ? 1 : 0, 0);
  }

  redraw(row, column) {
    this.marks = [];
    this.store();
    this.draw();
    this.focus(row, column);
  }

  moved(event) {
    if (event.isComposing || event.altKey) return;
    if (event.key === "Escape") this.hint.focus();
    if (!(event.key in MOVES)) return;
    const [down, across] = MOVES[event.key];
    const { selectionStart, selectionEnd, value } = event.target;
    const isAtEdge = across < 0 ? selectionStart === 0 : selectionEnd === value.length;
    if (across && (event.shiftKey || !isAtEdge)) return; // the caret moves within the cell
    event.preventDefault();
    const [row, column] = this.place(event);
    this.focus(row + (event.key === "Enter" && event.shiftKey ? -1 : down), column + across);
  }
}

document.querySelectorAll("textarea[data-grid]").forEach((textarea) => new Grid(textarea));
