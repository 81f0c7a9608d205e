const filters = document.getElementById("filters");
const claims = [...document.querySelectorAll("#claims tbody tr")];

function filter() {
  const chosen = [...new FormData(filters)].filter(([, value]) => value);
  for (const row of claims) row.hidden = chosen.some(([name, value]) => row.dataset[name] !== value);
  filters.querySelector("output").value = `${claims.filter((row) => !row.hidden).length} of ${claims.length} claims`;
}

// A count of verdicts links to its first claim, and narrows the ledger to the claims like it.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a.tally");
  if (!link) return;
  const { paper, verdict, kind } = document.getElementById(link.getAttribute("href").slice(1)).dataset;
  filters.elements.paper.value = paper;
  filters.elements.verdict.value = verdict;
  filters.elements.kind.value = link.closest("[data-one-kind]") ? kind : "";
  filter();
});
filters.addEventListener("change", filter);
filters.hidden = false;
filter();

// A link from a notebook or a finding opens its row's note.
function reveal() {
  const row = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!claims.includes(row)) return;
  row.hidden = false;
  row.querySelector("details")?.setAttribute("open", "");
}
addEventListener("hashchange", reveal);
reveal();
