// A choice as the page's address, and back. An entry's parts are joined by colons, as in change=beta:0.3:10.

const SWITCHES = ["logarithmic", "states"];

function addressOf(choice) {
  const query = queryOfRun(choice);
  if (choice.usualYears !== choice.scenario.years) query.append("reset", choice.usualYears);
  for (const name of choice.view) query.append("show", name);
  if (choice.pinned) query.append("pin", choice.pinned);
  return `#${query}`;
}

/** All that the run itself depends on. Built-in changes are counted from 1. */
function queryOfRun(choice) {
  const { scenario } = choice;
  const query = new URLSearchParams({ scenario: choice.name });
  if (choice.years !== scenario.years) query.append("years", choice.years);
  for (const [name, value] of choice.values) query.append("set", `${name}:${value}`);
  for (const [name, value] of choice.factors) query.append("factor", `${name}:${value}`);

  choice.builtIn.forEach(({ value, at, removed }, position) => {
    const original = scenario.changes[position];
    const isEdited = value !== original.value || at !== original.at;
    if (removed) query.append("remove", position + 1);
    else if (isEdited) query.append("edit", `${position + 1}:${value}:${at}`);
  });
  for (const { name, kind, value, at } of choice.added) {
    const key = kind === "add" ? "add" : "change";
    query.append(key, `${name}:${value ?? ""}:${at}`);
  }
  return query;
}

/** What the address names and this build does not have is kept in the choice's `lost`. */
function choiceOf(address) {
  const query = new URLSearchParams(address.replace(/^#/, ""));
  const name = query.get("scenario");
  if (!DATA.listed.includes(name)) {
    const opening = Choice.opening();
    if (name !== null) opening.lost.push(name);
    return opening;
  }

  const choice = new Choice(name);
  query.delete("scenario");
  for (const [key, text] of query) {
    if (!applyEntry(choice, key, text)) choice.lost.push(text);
  }
  choice.added.splice(DATA.limits.changes + 1); // One more than the limit is enough to be refused.
  return choice;
}

/** Gives whether the entry could be used. */
function applyEntry(choice, key, text) {
  const [name, typedValue = "", typedTime = ""] = text.split(":");
  const value = toNumber(typedValue);
  const at = toNumber(typedTime);
  const builtIn = choice.builtIn[Number(name) - 1];

  switch (key) {
    case "years":
      choice.years = toNumber(text);
      return true;
    case "reset":
      if (!(toNumber(text) > 0)) return false;
      choice.usualYears = toNumber(text);
      return true;
    case "show":
      if (!SWITCHES.includes(text)) return false;
      choice.view.add(text);
      return true;
    case "pin":
      choice.pinned = text;
      return true;
    case "set":
      if (!choice.entries.some((entry) => entry.name === name && !entry.fixed)) return false;
      choice.values.set(name, value);
      return true;
    case "factor":
      if (!choice.scenario.factors.some((factor) => factor.name === name)) return false;
      choice.factors.set(name, value);
      return true;
    case "edit":
      if (!builtIn) return false;
      Object.assign(builtIn, { value, at });
      return true;
    case "remove":
      if (!builtIn) return false;
      builtIn.removed = true;
      return true;
    case "change":
    case "add":
      if (!choice.changeable.includes(name)) return false;
      choice.added.push({ name, kind: key === "add" ? "add" : "set", value: typedValue ? value : null, at });
      return true;
    default:
      return false;
  }
}
