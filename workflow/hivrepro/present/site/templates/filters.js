const filters = document.getElementById("filters");
const claims = [...document.querySelectorAll("#claims tbody tr")];

function filter() {
  const chosen = [...new FormData(filters)].filter(([, value]) => value);
  for (const row of claims) row.hidden = chosen.some(([name, value]) => row.dataset[name] !== value);
  const shown = claims.filter((row) => !row.hidden);
  filters.querySelector("output").value = `${shown.length} of ${claims.length} claims`;
}

// A link to a claim opens its note.
function reveal() {
  const row = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!claims.includes(row)) return;
  row.hidden = false;
  row.querySelector("details")?.setAttribute("open", "");
}

for (const [name, value] of new URLSearchParams(location.search)) {
  if (filters.elements[name]) filters.elements[name].value = value;
}
filters.addEventListener("change", filter);
addEventListener("hashchange", reveal);
filters.hidden = false;
filter();
reveal();
