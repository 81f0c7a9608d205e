// The controls of a choice, those that matter most first.

const VERBS = { set: "Set to", scale: "Multiply by", add: "Add" };

/** Lays them all out anew, and keeps their `fields`. `page.rebuild(id)` is called where the set of controls changes. */
class Controls {
  constructor(page, choice) {
    this.page = page;
    this.choice = choice;
    this.fields = [];

    const { factors } = choice.scenario;
    element("factors").replaceChildren(...factors.map((factor) => this.factorField(factor)));
    element("transmission").hidden = factors.length === 0;
    element("length").replaceChildren(this.lengthField());
    element("changes").replaceChildren(...this.changeRows());
    element("parameters").replaceChildren(...this.parameterFields());
    element("initial").replaceChildren(...this.stateFields());
  }

  /** Makes a Field, and gives its element. */
  field(options) {
    const field = new Field(this.page, options);
    this.fields.push(field);
    return field.element;
  }

  factorField({ name, label, parameters }) {
    const { factors } = this.choice;
    return this.field({
      name: `factor on ${label}`,
      title: `× ${label}`,
      meaning: parameters.length > 4 ? `${parameters.length} parameters` : parameters.join(", "),
      ends: () => [0, 2],
      original: 1,
      get: () => factors.get(name) ?? 1,
      set: (value) => (value === 1 ? factors.delete(name) : factors.set(name, value)),
    });
  }

  lengthField() {
    const { choice } = this;
    const built = choice.usualYears;
    const [, longest] = DATA.limits.years;
    return this.field({
      name: "years",
      title: "Length of the run",
      meaning: `in ${choice.system.time}s`,
      ends: () => [built / 50, Math.min(4.02 * built, longest)], // So that this length is one of the positions.
      original: built,
      get: () => choice.years,
      set: (years) => (choice.years = years),
    });
  }

  parameterFields() {
    const { system, scenario } = this.choice;
    const fields = [];
    system.parameters.forEach((parameter, row) => {
      if (parameter.fixed) return;
      const meaning = parameter.unit ? `${parameter.meaning} (${parameter.unit})` : parameter.meaning;
      const original = scenario.parameters[row];
      fields.push(this.startField(parameter, meaning, original, sliderEnds(parameter, original)));
    });
    return fields;
  }

  stateFields() {
    const { system, scenario } = this.choice;
    const usualIfEmpty = largestOf(scenario.initial) / 400;
    return system.states.map((state, row) => {
      const meaning = state.label === state.name ? "" : state.label;
      const original = scenario.initial[row];
      return this.startField(state, meaning, original, sliderEnds(state, original || usualIfEmpty));
    });
  }

  startField({ name }, meaning, original, ends) {
    const { choice } = this;
    return this.field({
      name,
      meaning,
      ends: () => ends,
      original,
      get: () => this.page.start.get(name),
      set: (value) => choice.values.set(name, choice.withoutFactors(name, value)),
      isHeldAtZero: () => choice.factorOn(name) === 0,
    });
  }

  changeRows() {
    const rows = [];
    this.choice.builtIn.forEach((change, position) => {
      if (!change.removed) rows.push(this.builtInRow(change, position));
    });
    this.choice.added.forEach((change, position) => rows.push(this.addedRow(change, position)));
    return rows;
  }

  builtInRow(change, position) {
    const called = `built-in change ${position + 1}`;
    const remove = this.removeButton(called, () => (change.removed = true));
    const formulas = change.texts?.map(([name, text]) => `${name} + (${text})`);
    const heading = make("code", { textContent: formulas ? formulas.join(", ") : change.name });
    return this.changeRow(change, called, [heading, remove], this.choice.scenario.changes[position]);
  }

  addedRow(change, position) {
    const { choice } = this;
    const called = `change ${position + 1}`;
    const select = make("select", { id: `change-${position + 1}`, ariaLabel: `Parameter of ${called}` });
    for (const name of choice.changeable) {
      select.append(make("option", { textContent: name, selected: name === change.name }));
    }
    const remove = this.removeButton(called, () => choice.added.splice(position, 1));
    const row = this.changeRow(change, called, [select, remove], {});

    // The menu itself stays, or it would forget the letters that were typed to find a name.
    select.addEventListener("change", () => {
      Object.assign(change, emptyChange(choice, select.value));
      const outdated = row.lastElementChild;
      this.fields.splice(this.fields.findIndex((field) => field.element === outdated), 1);
      outdated.replaceWith(this.valueField(change, called, {}));
      this.page.edited();
    });
    return row;
  }

  removeButton(called, remove) {
    const button = make("button", { type: "button", textContent: "Remove", ariaLabel: `Remove ${called}` });
    button.addEventListener("click", () => {
      remove();
      this.page.rebuild("add");
    });
    return button;
  }

  /** `original` is the change as it was built. One that adds formulas has only its time to edit. */
  changeRow(change, called, heading, original) {
    const row = make("div", { className: "change" }, make("div", { className: "row" }, ...heading));
    row.append(this.timeField(change, called, original));
    if (!change.assignments) row.append(this.valueField(change, called, original));
    return row;
  }

  timeField(change, called, original) {
    const { choice } = this;
    return this.field({
      name: `time of ${called}`,
      title: `At ${choice.system.time}`,
      meaning: "",
      ends: () => [0, choice.years || choice.scenario.years],
      original: original.at,
      get: () => change.at,
      set: (at) => (change.at = at),
    });
  }

  valueField(change, called, original) {
    const { choice } = this;
    const { name, kind } = change;
    const entry = choice.entries.find((other) => other.name === name);
    const usual = Math.max(Math.abs(change.value) / 2, Math.abs(choice.startWithoutFactors().get(name)));
    const ends = kind === "scale" ? [0, Math.max(2, 2 * change.value)] : sliderEnds(entry, usual);
    const takesFactors = kind === "set";
    const isAdded = choice.added.includes(change);
    return this.field({
      name: `value of ${called}`,
      title: VERBS[kind],
      meaning: entry.meaning ?? entry.label,
      ends: () => ends,
      original: original.value,
      get: () => (takesFactors ? choice.withFactors(name, change.value) : change.value),
      set: (value) => (change.value = takesFactors ? choice.withoutFactors(name, value) : value),
      whileEmpty: isAdded && (() => (takesFactors ? this.page.start.get(name) : 0)),
      isHeldAtZero: () => takesFactors && choice.factorOn(name) === 0,
    });
  }
}

/** It will set a parameter, or add to a state, once it has a value. */
function emptyChange(choice, name) {
  const isState = choice.system.states.some((state) => state.name === name);
  return { name, kind: isState ? "add" : "set", value: null };
}
