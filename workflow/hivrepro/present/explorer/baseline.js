// What a run is compared with. The rule is that of `Scenario.baseline` in Python, so a downloaded file gets the same.

/**
 * `choice` is the baseline, or null. `name` is the scenario that a downloaded file names as its base, or null if the
 * file needs none. `notes` say why a run is not compared.
 */
function baselineOf(run) {
  const notes = [];
  const own = inheritedFrom(run);
  const whyNotOwn = own ? whyNoBaseline(own, run) : "this scenario has no base; pin a run to compare with";
  const name = whyNotOwn ? null : own.name;

  if (run.pinned) {
    const pinned = choiceOf(run.pinned);
    const isOfItsModel = pinned.system === run.system || pinned.system === own?.system;
    const whyNot = isOfItsModel ? whyNoBaseline(pinned, run) : "it has another model";
    if (!whyNot && pinned.lost.length === 0) {
      if (pinned.isAsBuilt && canInherit(run, pinned.name)) return asBuilt(pinned, run, notes);
      notes.push("A downloaded file cannot hold the pinned run, so hivrepro solve will not compare with it.");
      return { choice: pinned, label: "the pinned run", name: null, notes };
    }
    notes.push(`The pinned run is not compared, since ${whyNot || "this build does not have it"}.`);
  }
  if (name) return asBuilt(own, run, notes);
  notes.push(`There is no baseline, since ${whyNotOwn}.`);
  return { choice: null, label: "", name: null, notes };
}

function asBuilt(base, run, notes) {
  const label = base.name === run.name ? "the scenario unchanged" : base.scenario.label;
  return { choice: base, label, name: base.name, notes };
}

/** The scenario that this one is an intervention on, or else itself, or else a base of theirs. Null if none will do. */
function inheritedFrom(run) {
  let name = run.scenario.baseline ?? run.name;
  while (name && !canInherit(run, name)) name = SCENARIOS.get(name).base;
  return name ? new Choice(name) : null;
}

/** Only a paper's scenario can be a base, and a file cannot take its changes back. */
function canInherit(run, name) {
  return name.includes("/") && withoutChanges(run.changes, SCENARIOS.get(name).changes) !== null;
}

/** The end of a sentence; empty if the run is an intervention on `base`. */
function whyNoBaseline(base, run) {
  if (base.scenario.paper !== run.scenario.paper) return "the two are of different papers";
  const before = base.start();
  const after = run.start();
  const differs = ({ name }) => after.get(name) !== before.get(name);
  if (base.system.states.some(differs)) return "this run starts from another population";

  const { parameters } = base.system;
  const changed = parameters.filter((parameter) => after.has(parameter.name) && differs(parameter));
  return changed.length > Math.max(parameters.length / 2, 1) ? "most of this run's parameters differ" : "";
}

/** `changes` with one of each of `inherited` taken out; null if one of those is not among them. */
function withoutChanges(changes, inherited) {
  const left = [...changes];
  for (const change of inherited) {
    const position = left.findIndex((other) => isSameChange(change, other));
    if (position < 0) return null;
    left.splice(position, 1);
  }
  return left;
}

function isSameChange(a, b) {
  return a.at === b.at && a.name === b.name && a.kind === b.kind && a.value === b.value;
}
