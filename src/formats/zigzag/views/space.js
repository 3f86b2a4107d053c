// This draws a space around a cursor, along two dimensions and at any timestamp, and lets the reader steer.
// A text only ever reaches the page as `textContent`.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

// The space.

/**
 * A cell is known by its place in `cells`. It is its id and then three values for each change: a slot, a step of
 * time, and what the slot held from then on. Slot 0 is the text. Dimension d has the positive neighbour in slot
 * 2d + 1, and the negative one in the next. A neighbour is NONE, or less than that if the page lacks it.
 * @type {{dimensions: string[], steps: string[], cells: (string | number)[][]}}
 */
const { dimensions, steps, cells } = JSON.parse(byId("space").textContent ?? "");
const NONE = -1;
const HOME = 0;
const USUAL = ["d.1", "d.2", "d.3"];
for (const name of USUAL) if (!dimensions.includes(name)) dimensions.push(name);
const CLONES = dimensions.indexOf("d.clone");
// The original keeps its own affairs on these.
const HOUSEKEEPING = /^d\.(clone|\.?cursor.*|masterdim|system|gzz-.*)$/;

let step = steps.length - 1;
let cursor = HOME;
/** @type {Map<number, number>} The original of each clone that has been seen at this step. */
const originals = new Map();

/** @param {number} cell @param {number} slot */
function held(cell, slot) {
  const changes = cells[cell];
  for (let at = changes.length - 3; at > 0; at -= 3) {
    if (changes[at] === slot && Number(changes[at + 1]) <= step) return changes[at + 2];
  }
  return undefined;
}

/** @param {number} cell @param {number} dimension @param {number} way 1 or -1 */
function neighbour(cell, dimension, way) {
  return dimension < 0 ? NONE : Number(held(cell, 2 * dimension + (way > 0 ? 1 : 2)) ?? NONE);
}

/** The head of a cell's rank on d.clone; in a ring, its first cell. @param {number} cell */
function originalOf(cell) {
  if (neighbour(cell, CLONES, -1) < 0) return cell;
  const passed = new Set([cell]);
  let head = originals.get(cell);
  for (let at = cell; head === undefined; passed.add(at)) {
    const before = neighbour(at, CLONES, -1);
    if (before < 0) head = at;
    else if (passed.has(before)) head = [...passed].reduce((a, b) => Math.min(a, b));
    else head = originals.get((at = before));
  }
  for (const clone of passed) originals.set(clone, head);
  return head;
}

/** @param {number} cell */
const idOf = (cell) => String(cells[cell][0]);
/** @param {number} cell */
const textOf = (cell) => String(held(originalOf(cell), 0) ?? "");
/** @param {number} cell */
const labelOf = (cell) => textOf(cell).slice(0, 200) || `cell ${idOf(cell)}`;
/** The steps at which a cell changed. @param {number} cell */
const stepsOf = (cell) => cells[cell].filter((_, at) => at % 3 === 2).map(Number);

/**
 * The cells of a rank, by their distance from one of them. A ring ends before it repeats.
 * @param {number} middle @param {number} dimension @param {number} reach @param {number[]} ways
 */
function rankAround(middle, dimension, reach, ways = [1, -1]) {
  const rank = new Map([[0, middle]]);
  const seen = new Set([middle]);
  for (let distance = 1; distance <= reach; distance++) {
    for (const way of ways) {
      const last = rank.get(way * (distance - 1));
      const next = last === undefined ? NONE : neighbour(last, dimension, way);
      if (next < 0 || seen.has(next)) continue;
      seen.add(next);
      rank.set(way * distance, next);
    }
  }
  return rank;
}

// Drawing.

/** @param {string} name "x", "y" or "z" */
const axis = (name) => Number(control(name).value);

/** @param {string} tag @param {string} text */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** A button that takes the cursor to a cell. @param {number} cell @param {string} text */
function buttonTo(cell, text) {
  const button = element("button", text);
  button.dataset.id = idOf(cell);
  button.addEventListener("click", () => moveTo(cell));
  return button;
}

/** The dimensions on which a cell has ever had a link. @param {number} cell */
function dimensionsOf(cell) {
  const slots = cells[cell].filter((slot, at) => at % 3 === 1 && slot !== 0);
  return [...new Set(slots.map((slot) => (Number(slot) - 1) >> 1))].sort((a, b) => a - b);
}

/**
 * What follows a cell where no line leads to it, a note for each dimension.
 * @param {number} cell @param {number[]} drawn The dimensions on which its next cell stands beside it.
 */
function notesOn(cell, drawn) {
  return dimensionsOf(cell).flatMap((dimension) => {
    if (drawn.includes(dimension) || HOUSEKEEPING.test(dimensions[dimension])) return [];
    const texts = [...rankAround(cell, dimension, 5, [1]).values()].slice(1)
      .map((next, place) => place < 4 ? textOf(next) : "…").filter(Boolean);
    return texts.length ? [`${dimensions[dimension]}: ${texts.join(", ").slice(0, 200)}`] : [];
  });
}

/** @param {number} cell @param {boolean} isCursor @param {number[]} drawn */
function boxOf(cell, isCursor, drawn) {
  const box = buttonTo(cell, "");
  const text = textOf(cell).slice(0, 500);
  const notes = notesOn(cell, drawn);
  const isClone = originalOf(cell) !== cell;
  if (isClone) notes.unshift(`clone of cell ${idOf(originalOf(cell))}`);
  box.append(element("span", text), ...notes.slice(0, 2).map((note) => element("small", note)));
  box.title = [`${idOf(cell)}: ${text}`, ...notes].join("\n");
  box.tabIndex = -1;
  box.className = "cell";
  box.classList.toggle("cursor", isCursor);
  box.classList.toggle("clone", isClone);
  box.classList.toggle("blank", text === "" && !isClone);
  box.classList.toggle("changed", step > 0 && step < steps.length - 1 && stepsOf(cell).includes(step));
  return box;
}

/** In the row view, rows go across X from each cell of the cursor's rank on Y. The column view is the reverse. */
function layOut() {
  const inRows = control("view").value === "row";
  const [spine, rib] = inRows ? ["y", "x"] : ["x", "y"];
  /** @param {string} name */
  const reach = (name) => Math.ceil(name === "x" ? innerWidth / 150 : innerHeight / 50) + 2;
  return [...rankAround(cursor, axis(spine), reach(spine))].flatMap(([along, start]) =>
    [...rankAround(start, axis(rib), reach(rib))].map(([out, cell]) =>
      inRows ? { cell, x: out, y: along } : { cell, x: along, y: out }));
}

function drawStage() {
  const stage = byId("stage");
  const [width, height, gapX, gapY] = stage.clientWidth < 600 ? [124, 51, 14, 14] : [176, 51, 24, 14];
  const placed = layOut();
  const cellAt = new Map(placed.map(({ cell, x, y }) => [`${x} ${y}`, cell]));
  const [xs, ys] = [placed.map(({ x }) => x), placed.map(({ y }) => y)];
  const [firstX, firstY] = [Math.min(...xs), Math.min(...ys)];
  /** @param {number} x */
  const left = (x) => gapX + (x - firstX) * (width + gapX);
  /** @param {number} y */
  const top = (y) => gapY + (y - firstY) * (height + gapY);
  /** @type {Record<string, string>} */
  const paths = { "x-links": "", "y-links": "", "x-stubs": "", "y-stubs": "" };
  byId("cells").replaceChildren(...placed.map(({ cell, x, y }) => {
    /** @type {number[]} */
    const drawn = [];
    // A link to a cell that is not drawn next to this one is a dotted stub.
    for (const [dx, dy] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
      const name = dx ? "x" : "y";
      const other = neighbour(cell, axis(name), dx + dy);
      if (other === NONE) continue;
      const isBeside = cellAt.get(`${x + dx} ${y + dy}`) === other;
      if (isBeside && dx + dy > 0) drawn.push(axis(name));
      const part = isBeside ? 1 : 0.4;
      paths[`${name}-${isBeside ? "links" : "stubs"}`] +=
        `M${left(x) + (1 + dx) * width / 2} ${top(y) + (1 + dy) * height / 2}l${dx * gapX * part} ${dy * gapY * part}`;
    }
    const box = boxOf(cell, x === 0 && y === 0, drawn);
    box.style.cssText = `left:${left(x)}px;top:${top(y)}px;width:${width}px;height:${height}px`;
    return box;
  }));
  for (const [id, path] of Object.entries(paths)) byId(id).setAttribute("d", path);
  byId("board").style.cssText = `width:${left(Math.max(...xs) + 1)}px;height:${top(Math.max(...ys) + 1)}px`;
  stage.scrollTo(left(0) + (width - stage.clientWidth) / 2, top(0) + (height - stage.clientHeight) / 2);
}

function drawPanel() {
  const original = originalOf(cursor);
  const isUnborn = cursor !== HOME && stepsOf(cursor).every((when) => when > step);
  byId("cursor-name").textContent = `Cell ${idOf(cursor)}` +
    (original === cursor ? "" : `, a clone of cell ${idOf(original)}`) + (isUnborn ? ", not yet in use" : "");
  byId("cursor-text").textContent = textOf(cursor);
  byId("neighbours").replaceChildren(...dimensionsOf(cursor).flatMap((dimension) => [-1, 1].flatMap((way) => {
    const cell = neighbour(cursor, dimension, way);
    if (cell === NONE) return [];
    const shownOn = ["x", "y"].find((one) => axis(one) === dimension);
    const name = element("button", `${dimensions[dimension]} ${way > 0 ? "+" : "−"}`, shownOn);
    name.title = `Show ${dimensions[dimension]} across`;
    name.addEventListener("click", () => {
      if (axis("y") === dimension) control("y").value = control("x").value;
      control("x").value = String(dimension);
      draw();
    });
    return [name, cell < 0 ? element("span", "not on this page") : buttonTo(cell, labelOf(cell))];
  })));
  byId("stamp").textContent = steps[step];
}

function draw() {
  drawStage();
  drawPanel();
}

// Steering.

/** @param {number} cell */
function moveTo(cell) {
  if (cell < 0) return;
  cursor = cell;
  draw();
  history.replaceState(null, "", `#${encodeURIComponent(idOf(cell))}`);
}

function followAddress() {
  cursor = Math.max(HOME, cells.findIndex((_, cell) => `#${encodeURIComponent(idOf(cell))}` === location.hash));
  draw();
}

/** Lists the cells whose text has the words that were typed, or whose id they are, and returns them. */
function search() {
  const LISTED = 100;
  const wanted = control("search").value.toLowerCase();
  const found = wanted === "" ? [] :
    [...cells.keys()].filter((cell) => idOf(cell) === wanted || textOf(cell).toLowerCase().includes(wanted));
  const count = found.length === 1 ? "1 cell" : `${found.length || "No"} cells`;
  byId("found").replaceChildren(wanted && count + (found.length > LISTED ? `; the first ${LISTED}:` : ""),
    ...found.slice(0, LISTED).map((cell) => buttonTo(cell, `${idOf(cell)}: ${labelOf(cell)}`)));
  return found;
}

/**
 * Gives an axis the next dimension, or the one before. X and Y skip each other's.
 * @param {string} name @param {number} way
 */
function turn(name, way) {
  const taken = name === "z" ? NONE : axis(name === "x" ? "y" : "x");
  let dimension = axis(name);
  do dimension = (dimension + way + dimensions.length) % dimensions.length;
  while (dimension === taken);
  control(name).value = String(dimension);
  draw();
}

/** @type {Record<string, [string, number] | undefined>} */
const MOVES = {
  i: ["y", -1], ",": ["y", 1], j: ["x", -1], l: ["x", 1], k: ["z", 1], K: ["z", -1],
  ArrowUp: ["y", -1], ArrowDown: ["y", 1], ArrowLeft: ["x", -1], ArrowRight: ["x", 1],
};

/** Returns whether the key meant something. @param {KeyboardEvent} event */
function press({ key, code, altKey, target }) {
  if (target === byId("search")) {
    if (key === "Escape") byId("search").blur();
    if (key !== "Enter") return false;
    const found = search();
    moveTo(found.find((cell) => cell > cursor) ?? found[0] ?? NONE);
    return true;
  }
  if (altKey) {
    if (/^Key[XYZ]$/.test(code)) turn(/^[xyz]$/.test(key) ? key : code[3].toLowerCase(), -1);
    return /^Key[XYZ]$/.test(code);
  }
  if (key.startsWith("Arrow") && target instanceof Element && target.matches("input, select")) return false;
  const move = MOVES[key];
  if (move) moveTo(neighbour(cursor, axis(move[0]), move[1]));
  else if (/^[xyz]$/.test(key)) turn(key, 1);
  else if (key === "Home") moveTo(HOME);
  else if (key === "o") moveTo(originalOf(cursor));
  else if (key === "/") byId("search").focus();
  else if (key === "v") {
    control("view").value = control("view").value === "row" ? "column" : "row";
    draw();
  } else return false;
  return true;
}

["x", "y", "z"].forEach((name, place) => {
  for (const [dimension, text] of dimensions.entries()) byId(name).append(new Option(text, String(dimension)));
  control(name).value = String(dimensions.indexOf(USUAL[place]));
});
for (const id of ["x", "y", "z", "view"]) byId(id).addEventListener("change", draw);
control("time").max = String(step);
control("time").value = String(step);
control("time").disabled = step === 0;
byId("time").addEventListener("input", () => {
  step = Number(control("time").value);
  originals.clear();
  search();
  draw();
});
byId("search").addEventListener("input", search);
byId("home").addEventListener("click", () => moveTo(HOME));
addEventListener("keydown", (event) => {
  if (!event.ctrlKey && !event.metaKey && press(event)) event.preventDefault();
});
addEventListener("resize", drawStage);
addEventListener("hashchange", followAddress);
document.body.classList.add("running");
followAddress();
