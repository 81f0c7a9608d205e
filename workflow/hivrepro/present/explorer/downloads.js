// What the reader can save: the scenario as a file for hivrepro, and the curves as CSV.

const KINDS = ["set", "scale", "add"];

function scenarioFile(choice) {
  const { base, ownChanges } = nearestBase(choice);
  const start = choice.start();
  const inherited = base ? new Choice(base) : null;
  const inheritedStart = inherited?.start() ?? new Map();
  const isNeeded = ({ name }) => {
    if (choice.follows(name) && choice.factors.size === 0) return Boolean(inherited) && !inherited.follows(name) && inheritedStart.has(name);
    return start.get(name) !== inheritedStart.get(name) || inherited.follows(name);
  };
  const part = (key, entries) => {
    const pairs = entries.filter(isNeeded).map(({ name }) => [name, start.get(name)]);
    return pairs.length ? [`${key}: ${mapping(pairs)}`] : [];
  };
  const lines = ["# From the hivrepro explorer. Put it in config/scenarios/, or run `hivrepro solve` on it in the project's folder."];
  if (inherited?.system !== choice.system) lines.push(`model: ${JSON.stringify(choice.system.source)}`);
  if (base) lines.push(`base: ${JSON.stringify(base)}`);
  lines.push(...part("set", choice.system.parameters), ...part("initial", choice.system.states), `years: ${choice.years}`);
  if (ownChanges.length) lines.push("changes:", ...grouped(ownChanges).map(changeLine));
  return `${lines.join("\n")}\n`;
}

/** A file adds its changes to those of its base. So the base is the nearest one whose changes are all still in force. */
function nearestBase(choice) {
  const isSame = (a, b) => ["at", "name", "kind", "value"].every((key) => a[key] === b[key]);
  let base = choice.scenario.base ?? (choice.name.includes("/") ? choice.name : null);
  while (base) {
    const inherited = SCENARIOS.get(base).changes;
    const ownChanges = [...choice.changes];
    const isKept = (change) => {
      const position = ownChanges.findIndex((other) => isSame(change, other));
      return position >= 0 && ownChanges.splice(position, 1);
    };
    if (inherited.every(isKept)) return { base, ownChanges };
    base = SCENARIOS.get(base).base;
  }
  return { base: null, ownChanges: choice.changes };
}

/** One entry of the file holds the changes of one time, as long as its order (set, scale, add) is theirs. */
function grouped(changes) {
  const groups = [];
  for (const change of changes) {
    const group = groups.at(-1) ?? [];
    const last = group.at(-1);
    const isInOrder = last?.at === change.at && KINDS.indexOf(last.kind) <= KINDS.indexOf(change.kind);
    const isRepeated = group.some(({ name, kind }) => name === change.name && kind === change.kind);
    if (isInOrder && !isRepeated) group.push(change);
    else groups.push([change]);
  }
  return groups;
}

function changeLine(group) {
  const parts = [`at: ${group[0].at}`];
  for (const kind of KINDS) {
    const own = group.filter((change) => change.kind === kind);
    const pairs = own.flatMap(({ name, value, texts }) => texts ?? [[name, value]]);
    if (pairs.length) parts.push(`${kind}: ${mapping(pairs)}`);
  }
  return `  - {${parts.join(", ")}}`;
}

function mapping(pairs) {
  return `{${pairs.map(([name, value]) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`).join(", ")}}`;
}

/** A row for each time of each run. A state that only one of the two models has is empty in the other's rows. */
function curvesAsCsv(runs) {
  const names = [...new Set(runs.flatMap(({ system }) => system.states.map(({ name }) => name)))];
  const lines = [["run", runs[0].system.time, ...names, "cumulative infections", "incidence"].join(",")];
  for (const { label, system, run } of runs) {
    const columns = names.map((name) => system.states.findIndex((state) => state.name === name));
    run.rows.forEach((row, k) => {
      const counts = system.countsInfections ? row.slice(system.size) : ["", ""];
      lines.push([label, run.times[k], ...columns.map((column) => row[column] ?? ""), ...counts].join(","));
    });
  }
  return `${lines.join("\n")}\n`;
}

function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
