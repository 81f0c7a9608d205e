const filters = document.getElementById("filters");
const claims = [...document.querySelectorAll("#claims tbody tr")];

function filter() {
  const chosen = [...new FormData(filters)].filter(([, value]) => value);
  for (const row of claims) row.hidden = chosen.some(([name, value]) => row.dataset[name] !== value);
  filters.querySelector("output").value = `${claims.filter((row) => !row.hidden).length} of ${claims.length} claims`;
}

// A link to a claim must not end at a row that a filter hides.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (link && document.getElementById(link.getAttribute("href").slice(1))?.hidden) {
    filters.reset();
    filter();
  }
});
filters.addEventListener("change", filter);
filters.hidden = false;
filter();
