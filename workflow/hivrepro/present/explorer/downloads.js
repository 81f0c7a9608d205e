// What the reader can save: the scenario as a file for hivrepro, and the curves as CSV.

const KINDS = ["set", "scale", "add"];
const FIRST_LINE =
  "# From the hivrepro explorer. Put it in config/scenarios/, or run `hivrepro solve` on it in the project's folder.";

function scenarioFile(choice) {
  const { system } = choice;
  const base = baselineOf(choice).name;
  const inherited = base ? new Choice(base) : null;
  const ownChanges = withoutChanges(choice.changes, inherited?.changes ?? []);
  const parameters = valuesToWrite(system.parameters, choice, inherited);
  const initial = valuesToWrite(system.states, choice, inherited);

  const lines = [FIRST_LINE];
  if (inherited?.system !== system) lines.push(`model: ${JSON.stringify(system.source)}`);
  if (base) lines.push(`base: ${JSON.stringify(base)}`);
  if (parameters.length > 0) lines.push(`set: ${mapping(parameters)}`);
  if (initial.length > 0) lines.push(`initial: ${mapping(initial)}`);
  lines.push(`years: ${choice.years}`);
  if (ownChanges.length > 0) lines.push("changes:", ...grouped(ownChanges).map(changeLine));
  return `${lines.join("\n")}\n`;
}

/** Pairs of name and value, for those of `entries` that the file would not get right from its base and its model. */
function valuesToWrite(entries, choice, inherited) {
  const start = choice.start();
  const ofBase = inherited ? inherited.start() : new Map();

  function isNeeded(name) {
    const baseFixesIt = ofBase.has(name) && !inherited.follows(name);
    const isWorkedOutByModel = choice.follows(name) && choice.factors.size === 0;
    if (isWorkedOutByModel) return baseFixesIt;
    return !baseFixesIt || start.get(name) !== ofBase.get(name);
  }

  const names = entries.map(({ name }) => name).filter(isNeeded);
  return names.map((name) => [name, start.get(name)]);
}

/** One entry of the file holds the changes of one time, as long as its order (set, scale, add) is theirs. */
function grouped(changes) {
  const groups = [];
  for (const change of changes) {
    const group = groups.at(-1);
    if (group && canJoin(group, change)) group.push(change);
    else groups.push([change]);
  }
  return groups;
}

function canJoin(group, change) {
  const last = group.at(-1);
  const isInOrder = KINDS.indexOf(last.kind) <= KINDS.indexOf(change.kind);
  const isRepeated = group.some(({ name, kind }) => name === change.name && kind === change.kind);
  return last.at === change.at && isInOrder && !isRepeated;
}

function changeLine(group) {
  const parts = [`at: ${group[0].at}`];
  for (const kind of KINDS) {
    const ofKind = group.filter((change) => change.kind === kind);
    const pairs = ofKind.flatMap(({ name, value, texts }) => texts ?? [[name, value]]);
    if (pairs.length > 0) parts.push(`${kind}: ${mapping(pairs)}`);
  }
  return `  - {${parts.join(", ")}}`;
}

/** YAML on one line. JSON's quoting keeps a user's text as text there. */
function mapping(pairs) {
  const entries = pairs.map(([name, value]) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`);
  return `{${entries.join(", ")}}`;
}

/** A row for each time of each run. A state that only one of the two models has is empty in the other's rows. */
function curvesAsCsv(runs) {
  const allStates = runs.flatMap(({ system }) => system.states);
  const names = [...new Set(allStates.map(({ name }) => name))];
  const header = ["run", runs[0].system.time, ...names, "cumulative infections", "incidence"];

  const lines = [header.join(",")];
  for (const { label, system, run } of runs) {
    const columns = names.map((name) => system.states.findIndex((state) => state.name === name));
    run.rows.forEach((row, point) => {
      const sizes = columns.map((column) => row[column] ?? "");
      const counts = system.countsInfections ? row.slice(system.size) : ["", ""];
      lines.push([label, run.times[point], ...sizes, ...counts].join(","));
    });
  }
  return `${lines.join("\n")}\n`;
}

function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
