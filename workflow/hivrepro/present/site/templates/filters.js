// The ledger's filters. The address holds them, and the menus and the rows are drawn from it.

const filters = document.getElementById("filters");
const menus = [...filters.querySelectorAll("select")];
const claims = [...document.querySelectorAll("#claims tbody tr")];

function drawFromAddress() {
  const query = new URLSearchParams(location.search);
  const unknown = [];
  for (const menu of menus) {
    const wanted = query.get(menu.name) ?? "";
    const isKnown = [...menu.options].some((option) => option.value === wanted);
    menu.value = isKnown ? wanted : "";
    if (!isKnown) unknown.push(`This ledger has no “${wanted}”, so that filter is left out.`);
  }

  const chosen = menus.filter((menu) => menu.value);
  for (const row of claims) row.hidden = chosen.some(({ name, value }) => !row.dataset[name].split(" ").includes(value));
  const linked = claims.find((row) => [row.id, encodeURI(row.id)].includes(location.hash.slice(1)));
  if (linked?.hidden) {
    history.replaceState(null, "", location.pathname + location.hash);
    drawFromAddress();
    linked.scrollIntoView();
    return;
  }
  linked?.querySelector("details")?.setAttribute("open", "");

  const shown = claims.filter((row) => !row.hidden).length;
  const count = shown > 0 ? `${shown} of ${claims.length} claims` : "No claim matches all these filters. Loosen one, or show all.";
  filters.querySelector("output").value = [...unknown, count].join(" ");
}

function goTo(entries) {
  const query = String(new URLSearchParams(entries.filter(([, value]) => value)));
  history.pushState(null, "", location.pathname + (query && `?${query}`));
  drawFromAddress();
}

filters.addEventListener("change", () => goTo([...new FormData(filters)]));
document.getElementById("clear").addEventListener("click", () => goTo([]));
for (const event of ["pageshow", "popstate", "hashchange"]) addEventListener(event, drawFromAddress);
filters.hidden = false;
drawFromAddress();
