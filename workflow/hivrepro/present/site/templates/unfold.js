// "Unfold everything" in a notebook. The address holds it, and the box and the cells are drawn from it.

const box = document.getElementById("show-code");
let isUnfolded = false;

function drawFromAddress() {
  box.checked = new URLSearchParams(location.search).has("unfold");
  if (box.checked === isUnfolded) return; // Cells that the reader has opened one by one stay open.
  isUnfolded = box.checked;
  for (const cell of document.querySelectorAll("details.cell")) cell.open = isUnfolded;
}

box.addEventListener("change", () => {
  history.pushState(null, "", location.pathname + (box.checked ? "?unfold" : "") + location.hash);
  drawFromAddress();
});
for (const event of ["pageshow", "popstate"]) addEventListener(event, drawFromAddress);
drawFromAddress();
