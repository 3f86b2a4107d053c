// This searches a site. Only the top index knows its files, so the box of any other leads there.
const form = /** @type {HTMLFormElement} */ (document.querySelector("form"));
const box = /** @type {HTMLInputElement} */ (form.querySelector("input"));
const found = /** @type {HTMLElement} */ (document.getElementById("found"));
const count = /** @type {HTMLElement} */ (document.getElementById("count"));
const data = document.getElementById("findables");
const mostShown = 200;

/** @typedef {{name: string, label: string, about: string, address: string, text: string}} Findable */
/** @type {Findable[] | undefined} */
let findables;

/** @param {string[]} row A file's path, address and title, and then each declaration with its anchor. */
function findablesOf([path, address, title, ...declarations]) {
  const name = path.split("/").at(-1) ?? "";
  const all = [{ name, label: path, about: title, address, text: `${path} ${title}`.toLowerCase() }];
  for (let i = 0; i < declarations.length; i += 2) {
    const label = `${name.split(".")[0]}.${declarations[i]}`;
    const place = `${address}#${declarations[i + 1]}`;
    all.push({ name: declarations[i], label, about: path, address: place, text: label.toLowerCase() });
  }
  return all;
}

/** Whole names come first, then those that start so. @param {Findable} one @param {string} query */
function rankOf(one, query) {
  const name = one.name.toLowerCase();
  if (name === query || one.text === query || name.startsWith(`${query}.`)) return 0;
  return name.startsWith(query) ? 1 : 2;
}

function search() {
  const query = box.value.trim().toLowerCase();
  const words = query.split(/\s+/);
  findables ??= /** @type {string[][]} */ (JSON.parse(data?.textContent ?? "[]")).flatMap(findablesOf);
  const hits = (query ? findables : [])
    .filter((one) => words.every((word) => one.text.includes(word)))
    .map((one) => ({ one, rank: rankOf(one, query) }))
    .sort((a, b) => a.rank - b.rank);
  found.replaceChildren();
  for (const { one } of hits.slice(0, mostShown)) {
    const link = Object.assign(document.createElement("a"), { href: one.address, textContent: one.label });
    const about = Object.assign(document.createElement("span"), { textContent: one.about });
    found.appendChild(document.createElement("li")).append(link, about);
  }
  const rest = hits.length > mostShown ? `; these are the first ${mostShown}` : "";
  count.textContent = query ? `${hits.length || "Nothing"} found${rest}.` : "";
  document.getElementById("entries")?.toggleAttribute("hidden", query !== "");
}

form.hidden = false;
if (data) {
  box.value = history.state?.query ?? new URLSearchParams(location.search).get("q") ?? "";
  if (box.value) {
    search();
    box.focus();
  }
  box.addEventListener("input", () => {
    search();
    history.replaceState({ query: box.value }, "");
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    found.querySelector("a")?.focus();
  });
} else {
  box.addEventListener("input", () => (count.textContent = box.value ? "Press Enter to search the whole site." : ""));
}
