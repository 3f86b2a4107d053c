// This offers a way past the contents and the link to a node,
// indents copied code, and keeps the contents and hidden comments out of the way.
const text = /** @type {HTMLElement} */ (document.querySelector("main"));
const bar = /** @type {HTMLElement} */ (document.querySelector("header"));
const comments = /** @type {HTMLInputElement | null} */ (document.getElementById("comments"));

text.id = "text";
const skip = { className: "skip", href: "#text", textContent: "Skip to the text" };
document.body.prepend(Object.assign(document.createElement("a"), skip));

// The link is that of the node which was last pointed at, touched or focused, or else of the top one in sight.
const anchor = bar.appendChild(document.createElement("a"));
anchor.id = "anchor";
anchor.title = "The link to this paragraph";
const nodeSelector = "main [id]:not(svg *)";
/** @type {Element | undefined} */
let offered;
const topOfText = () => Math.max(0, bar.getBoundingClientRect().bottom);

/** @param {Element | null | undefined} element */
function offer(element) {
  const node = element?.closest(nodeSelector) ?? element?.querySelector(":scope > code[id], :scope > pre > code[id]");
  if (!node) return false;
  offered = node;
  anchor.href = anchor.textContent = `#${node.id}`;
  anchor.style.setProperty("--top", `${Math.max(topOfText(), node.getBoundingClientRect().top)}px`);
  return true;
}

function offerWhatIsInSight() {
  const box = offered?.getBoundingClientRect();
  const isFolded = offered?.closest("details:not([open]) > :not(summary)");
  if (box && box.bottom > topOfText() && box.top < innerHeight && !isFolded) {
    offer(offered);
    return;
  }
  const { left, width } = text.getBoundingClientRect();
  for (let y = topOfText() + 4; y < innerHeight; y += 12) {
    if (offer(document.elementFromPoint(left + width / 2, y))) return;
  }
}

for (const kind of ["mouseover", "click", "focusin", "reveal"]) {
  text.addEventListener(kind, (event) => offer(/** @type {Element} */ (event.target)));
}
for (const kind of ["scroll", "resize", "load", "change"]) addEventListener(kind, offerWhatIsInSight);

if (matchMedia("(max-width: 62rem)").matches) document.querySelector("nav details")?.removeAttribute("open");

// The indentation of a node's later lines is in CDATA sections, which a browser takes for comments.
for (const code of text.querySelectorAll(".lines code[id], .tabs code[id]")) {
  for (const part of [...code.childNodes]) {
    if (!(part instanceof Comment)) continue;
    const lead = part.data.replace(/^\[CDATA\[|\]\]$/g, "");
    part.replaceWith(Object.assign(document.createElement("span"), { className: "lead", textContent: lead }));
  }
}

// A comment that is hidden could not be unfolded, and there may be code below it.
bar.addEventListener("change", () => {
  if (comments?.checked !== false) return;
  for (const comment of text.querySelectorAll("summary.comment")) comment.parentElement?.setAttribute("open", "");
});
text.addEventListener("reveal", (event) => {
  if (comments && /** @type {Element} */ (event.target).closest(".comment")) comments.checked = true;
});
