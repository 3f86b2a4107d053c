// This folds a page's branches by level, and keeps what a link points at in sight.
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const levels = /** @type {HTMLSelectElement} */ (document.getElementById("levels"));

/** @type {Map<Element | null, number>} */
const levelOf = new Map();
const branches = main.querySelectorAll("details");
for (const branch of branches) {
  const level = (levelOf.get(branch.parentElement) ?? 0) + 1;
  levelOf.set(branch, level);
  if (level === levels.length) levels.add(new Option(String(level)));
}
levels.parentElement?.toggleAttribute("hidden", branches.length === 0);
levels.addEventListener("change", () => {
  for (const branch of branches) branch.open = (levelOf.get(branch) ?? 0) < Number(levels.value);
});

// Selecting the first line of a branch does not fold it.
main.addEventListener("click", (event) => {
  const isOnBranch = /** @type {Element} */ (event.target).closest("summary");
  if (isOnBranch && event.detail === 1 && getSelection()?.type === "Range") event.preventDefault();
});

/** @param {string} hash */
function reveal(hash) {
  const node = document.getElementById(hash.slice(1));
  for (let above = node; above; above = above.parentElement) {
    if (above instanceof HTMLDetailsElement) above.open = true;
  }
  node?.scrollIntoView();
}
addEventListener("hashchange", () => reveal(location.hash));
for (const link of document.querySelectorAll("a")) link.addEventListener("click", () => reveal(link.hash));
