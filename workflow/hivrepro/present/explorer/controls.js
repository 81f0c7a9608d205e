// The controls of a choice, those that matter most first.

/** Lays them all out anew, and gives their fields. `page.rebuild(id)` is called where the set of controls changes. */
function layOutControls(page, choice) {
  const { system, scenario } = choice;
  const fields = [];
  const field = (options) => {
    fields.push(new Field(page, options));
    return fields.at(-1).element;
  };
  const startField = (entry, original, meaning) =>
    field({
      name: entry.name,
      meaning,
      ends: sliderEnds(entry, original || (entry.label ? largestOf(scenario.initial) / 400 : 0)),
      original,
      get: () => page.start.get(entry.name),
      set: (value) => choice.values.set(entry.name, value),
    });

  element("scenario").value = choice.name;
  element("factors").replaceChildren(...scenario.factors.map((factor) => field(factorOptions(choice, factor))));
  element("transmission").hidden = scenario.factors.length === 0;
  element("length").replaceChildren(field(lengthOptions(choice)));
  element("changes").replaceChildren(
    ...choice.builtIn.flatMap((change, i) => (change.removed ? [] : builtInRow(page, choice, i, field))),
    ...choice.added.map((_, i) => addedRow(page, choice, i, field)),
  );
  element("parameters").replaceChildren(
    ...system.parameters.flatMap((parameter, i) => {
      const meaning = parameter.unit ? `${parameter.meaning} (${parameter.unit})` : parameter.meaning;
      return parameter.fixed ? [] : startField(parameter, scenario.parameters[i], meaning);
    }),
  );
  element("initial").replaceChildren(
    ...system.states.map((state, i) => startField(state, scenario.initial[i], state.label === state.name ? "" : state.label)),
  );
  return fields;
}

function factorOptions(choice, { name, label, parameters }) {
  return {
    name: `factor on ${label}`,
    title: `× ${label}`,
    meaning: parameters.length > 4 ? `${parameters.length} parameters` : parameters.join(", "),
    ends: [0, 2],
    original: 1,
    get: () => choice.factors.get(name) ?? 1,
    set: (value) => (value === 1 ? choice.factors.delete(name) : choice.factors.set(name, value)),
  };
}

function lengthOptions(choice) {
  const built = choice.scenario.years;
  return {
    name: "years",
    title: "Length of the run",
    meaning: `in ${choice.system.time}s`,
    ends: [built / 50, Math.min(4.02 * built, DATA.limits.years[1])],
    original: built,
    get: () => choice.years,
    set: (years) => (choice.years = years),
  };
}

function builtInRow(page, choice, i, field) {
  const change = choice.builtIn[i];
  const called = `built-in change ${i + 1}`;
  const remove = removeButton(called, () => {
    change.removed = true;
    page.rebuild("add");
  });
  const formulas = change.texts?.map(([name, text]) => `${name} + (${text})`).join(", ");
  const heading = make("code", { textContent: formulas ?? change.name });
  return changeRow(choice, change, called, [heading, remove], field, choice.scenario.changes[i]);
}

function addedRow(page, choice, i, field) {
  const change = choice.added[i];
  const called = `change ${i + 1}`;
  const options = choice.changeable.map((name) => make("option", { textContent: name, selected: name === change.name }));
  const select = make("select", { id: `change-${i + 1}`, ariaLabel: `Parameter of ${called}` }, ...options);
  select.addEventListener("change", () => {
    Object.assign(change, neutralChange(choice, select.value));
    page.rebuild(select.id);
  });
  const remove = removeButton(called, () => {
    choice.added.splice(i, 1);
    page.rebuild("add");
  });
  return changeRow(choice, change, called, [select, remove], field, {});
}

/** A change that does nothing yet: it sets a parameter to its value, or adds nobody to a state. */
function neutralChange(choice, name) {
  const isState = choice.system.states.some((state) => state.name === name);
  return isState ? { name, kind: "add", value: 0 } : { name, kind: "set", value: choice.start(false).get(name) };
}

function removeButton(called, remove) {
  const button = make("button", { type: "button", textContent: "Remove", ariaLabel: `Remove ${called}` });
  button.addEventListener("click", remove);
  return button;
}

function changeRow(choice, change, called, heading, field, original) {
  const time = field({
    name: `time of ${called}`,
    title: `At ${choice.system.time}`,
    meaning: "",
    ends: [0, choice.years || choice.scenario.years],
    original: original.at,
    get: () => change.at,
    set: (at) => (change.at = at),
  });
  const row = make("div", { className: "change" }, make("div", { className: "row" }, ...heading), time);
  if (change.assignments) return row;
  const entry = [...choice.system.parameters, ...choice.system.states].find(({ name }) => name === change.name);
  const usual = Math.max(Math.abs(change.value) / 2, Math.abs(choice.start(false).get(change.name)));
  const value = field({
    name: `value of ${called}`,
    title: { set: "Set to", scale: "Multiply by", add: "Add" }[change.kind],
    meaning: entry.meaning ?? entry.label,
    ends: change.kind === "scale" ? [0, Math.max(2, 2 * change.value)] : sliderEnds(entry, usual),
    original: original.value,
    get: () => change.value,
    set: (number) => (change.value = number),
  });
  row.append(value);
  return row;
}
