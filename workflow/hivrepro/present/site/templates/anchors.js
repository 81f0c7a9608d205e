// People have shared links to parts of this page that now have pages of their own.
const PAGES = { ledger: "ledger", filters: "ledger", claims: "ledger", mismatches: "mismatches", gallery: "gallery" };

function forward() {
  const anchor = location.hash.slice(1);
  const isClaim = /^[^/]+\/(number|outcome|statement)\//.test(anchor.replace(/%2F/gi, "/"));
  if (isClaim) location.replace(`ledger.html#${anchor}`);
  else if (Object.hasOwn(PAGES, anchor)) location.replace(`${PAGES[anchor]}.html#${anchor}`);
}
addEventListener("hashchange", forward);
forward();
