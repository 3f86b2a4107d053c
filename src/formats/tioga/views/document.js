// This offers the anchor of the node under the pointer, and keeps the contents and hidden comments out of the way.
const anchor = document.body.appendChild(document.createElement("a"));
anchor.id = "anchor";
document.querySelector("main")?.addEventListener("mouseover", (event) => {
  const node = /** @type {Element} */ (event.target).closest("[id]");
  if (!node) return;
  anchor.href = anchor.textContent = `#${node.id}`;
  anchor.style.top = `${node.getBoundingClientRect().top + scrollY}px`;
});

if (matchMedia("(max-width: 62rem)").matches) document.querySelector("nav details")?.removeAttribute("open");

// A comment that is hidden could not be unfolded, and there may be code below it.
document.querySelector("header")?.addEventListener("change", () => {
  if (!document.querySelector("#comments:not(:checked)")) return;
  for (const comment of document.querySelectorAll("main summary.comment")) {
    comment.parentElement?.setAttribute("open", "");
  }
});
