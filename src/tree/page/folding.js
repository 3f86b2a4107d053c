// This folds a page's branches by level, and keeps the reader's place and what a link points at in sight.
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const levels = /** @type {HTMLSelectElement} */ (document.getElementById("levels"));

levels.add(new Option("all", "Infinity"));

/** @type {Map<Element | null | undefined, number>} */
const levelOf = new Map();
const branches = [...main.querySelectorAll("details")];
for (const branch of branches) {
  const level = (levelOf.get(branch.parentElement?.closest("details")) ?? 0) + 1;
  levelOf.set(branch, level);
  if (level === levels.length) levels.add(new Option(String(level)));
}
levels.parentElement?.toggleAttribute("hidden", branches.length === 0);

// The folds belong to the entry in the history, so that Back and a reload find them again.
const foldedNow = () => branches.flatMap((branch, number) => (branch.open ? [] : [number]));
/** @param {number[]} folded */
const fold = (folded) => folded.forEach((number) => branches[number]?.removeAttribute("open"));
const remember = () => history.replaceState({ levels: levels.value, folded: foldedNow() }, "");
if (history.state?.folded) {
  levels.value = history.state.levels;
  fold(history.state.folded);
}

/** The line itself, or the first line of the outermost folded branch that hides it. @param {Element} line */
function shownFor(line) {
  let shown = line;
  for (let above = line.parentElement; above; above = above.parentElement) {
    if (above instanceof HTMLDetailsElement && !above.open) shown = above.firstElementChild ?? above;
  }
  return shown;
}

levels.addEventListener("change", () => {
  const top = Math.max(0, document.querySelector("header")?.getBoundingClientRect().bottom ?? 0);
  const lines = scrollY > 0 ? [...main.querySelectorAll("[id], summary, p")] : [];
  const place = lines.find((line) => shownFor(line) === line && line.getBoundingClientRect().bottom > top);
  const before = place?.getBoundingClientRect().top ?? 0;
  for (const branch of branches) branch.open = (levelOf.get(branch) ?? 0) < Number(levels.value);
  if (place && shownFor(place) === place) scrollBy(0, place.getBoundingClientRect().top - before);
  else if (place) shownFor(place).scrollIntoView();
  remember();
});

main.addEventListener("click", (event) => {
  if (!(/** @type {Element} */ (event.target).closest("summary"))) return;
  // Selecting the first line of a branch does not fold it.
  if (event.detail === 1 && getSelection()?.type === "Range") event.preventDefault();
  setTimeout(remember);
});

// A jump would give the focus to a branch's first line, where Space folds it rather than turning the page.
/** @param {HTMLElement} node */
function focusOn(node) {
  const holder = node.closest("summary")?.parentElement ?? node;
  holder.tabIndex = -1;
  holder.focus({ preventScroll: true });
}

/** @param {string} hash */
function reveal(hash) {
  const node = document.getElementById(hash.slice(1));
  if (!node) return;
  for (let above = node.parentElement; above; above = above.parentElement) {
    if (above instanceof HTMLDetailsElement) above.open = true;
  }
  node.dispatchEvent(new Event("reveal", { bubbles: true }));
  node.scrollIntoView();
  focusOn(node);
  setTimeout(() => focusOn(node));
  remember();
}
addEventListener("hashchange", () => reveal(location.hash));
addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest("a");
  if (link?.pathname === location.pathname) reveal(link.hash);
});
// After Back the browser finds the place by itself. After a reload it would too, but the address says better.
addEventListener("load", () => {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (arrival?.type === "back_forward") return;
  reveal(location.hash);
  requestAnimationFrame(() => reveal(location.hash));
});

/** @type {number[]} */
let foldedOnScreen = [];
addEventListener("beforeprint", () => {
  foldedOnScreen = foldedNow();
  for (const branch of branches) branch.open = true;
});
addEventListener("afterprint", () => fold(foldedOnScreen));
