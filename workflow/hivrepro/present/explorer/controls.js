// The page: its controls, and the update that follows every move. Users' text only ever goes into textContent.

const element = (id) => document.getElementById(id);
const make = (tag, properties = {}, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
let choice, charts = [], baseline = {}, fields = [], waiting = false, addressTimer;

/** A slider beside a typed value. `get` and `set` reach the value; the slider spans `low` to `high`. */
function field(name, meaning, low, high, get, set) {
  const typed = make("input", { type: "text", autocomplete: "off", spellcheck: false, ariaLabel: `${name}, typed` });
  const slider = make("input", { type: "range", min: low, max: high, step: (high - low) / 200, ariaLabel: name });
  const refresh = () => {
    if (document.activeElement !== typed) typed.value = Number.isFinite(get()) ? String(Number(get().toPrecision(10))) : typed.value;
    if (document.activeElement !== slider) slider.value = get();
    typed.ariaInvalid = String(!Number.isFinite(get()));
  };
  slider.addEventListener("input", () => { set(Number(Number(slider.value).toPrecision(6))); typed.blur(); request(); });
  typed.addEventListener("input", () => { set(toNumber(typed.value)); request(); });
  fields.push(refresh);
  return make("div", { className: "field" }, make("span", {}, make("code", { textContent: name }), " ", make("small", { textContent: meaning })), slider, typed);
}

function span({ low, high }, value) {
  const reach = 4 * Math.abs(value) || 1, isShare = Number(high) === 1 && value >= 0.1;
  return [Math.max(Number(low), -reach), Math.min(Number(high), Math.max(isShare ? 1 : reach, Number(low) + reach))];
}

function changeRow(change, number) {
  const { system, scenario } = choice, index = system.parameters.findIndex(({ name }) => name === change.name);
  const options = system.parameters.filter((p) => p.changes).map(({ name }) => make("option", { textContent: name, selected: name === change.name }));
  const select = make("select", { id: `change-${number}`, ariaLabel: `Parameter of change ${number}` }, ...options);
  select.addEventListener("change", () => {
    Object.assign(change, { name: select.value, value: choice.start.get(select.value) });
    build(select.id);
  });
  const remove = make("button", { type: "button", textContent: "Remove", ariaLabel: `Remove change ${number}` });
  remove.addEventListener("click", () => { choice.changes.splice(number - 1, 1); build("add"); });
  const parameter = system.parameters[index];
  return make("div", { className: "change" }, make("div", { className: "row" }, select, remove),
    field(`time of change ${number}`, `${system.time} from which it holds`, 0, choice.years || scenario.years, () => change.at, (at) => { change.at = at; }),
    field(`value of change ${number}`, parameter.meaning, ...span(parameter, scenario.parameters[index]), () => change.value, (value) => { change.value = value; }));
}

/** Lays out the controls and charts anew, and puts the focus on the element with the id `focus`. */
function build(focus) {
  const { system, scenario } = choice;
  let start = choice.start;
  fields = [() => { start = choice.start; }];
  element("scenario").value = choice.name;
  element("length").replaceChildren(field("years", `Length of the run, in ${system.time}s`, scenario.years / 50, Math.min(4.02 * scenario.years, DATA.limits.years[1]), () => choice.years, (years) => { choice.years = years; }));
  element("parameters").replaceChildren(...system.parameters.flatMap((p, i) => p.fixed ? [] : field(
    p.name, p.meaning + (p.unit && ` (${p.unit})`), ...span(p, scenario.parameters[i]), () => start.get(p.name), (value) => choice.values.set(p.name, value),
  )));
  element("built-in").replaceChildren(...scenario.changes.map(({ at, set, scale }) => make("li", {
    textContent: `At ${system.time} ${at}: ${[...set.map((pair) => pair.join(" = ")), ...scale.map((pair) => pair.join(" × "))].join(", ")}`,
  })));
  element("changes").replaceChildren(...choice.changes.map((change, i) => changeRow(change, i + 1)));
  element("add").disabled = !system.parameters.some((p) => p.changes);
  element("baseline").textContent = choice.baseline;
  charts.forEach((chart) => chart.remove());
  charts = makeCharts(system, SYSTEMS[SCENARIOS.get(choice.baseline).model], element("logarithmic").checked);
  update();
  if (focus) element(focus).focus();
}

/** The baseline is solved again only when the times of output change. Where it is refused, the rest is still shown. */
function baselineAt(times) {
  const key = JSON.stringify([choice.baseline, times]), base = SCENARIOS.get(choice.baseline);
  if (baseline.key !== key) {
    try {
      baseline = { key, run: solve(SYSTEMS[base.model], { ...base, years: choice.years }, times) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      baseline = { key, run: null, note: `No baseline: ${error.message}` };
    }
  }
  return baseline;
}

function troughNote(system, rows) {
  const totals = rows.map((row) => system.infected.reduce((sum, i) => sum + row[i], 0)), lowest = Math.min(...totals);
  const inPersons = rows[0].reduce((sum, size) => sum + size, 0) > 2, at = totals.indexOf(lowest);
  return inPersons && at > 0 && lowest < 1 && Math.max(...totals.slice(at)) > 1.01 * lowest
    ? "The run passes through less than one infected person and grows again. The equations allow that; a population does not." : "";
}

function update() {
  const { system } = choice, show = (id, text) => { element(id).textContent = text; };
  let times = [0, 1], run = null, base = null, notes = [];
  waiting = false;
  fields.forEach((refresh) => refresh());
  try {
    const scenario = choice.checked();
    element("download").disabled = false;
    try {
      times = outputTimes(choice.years, [scenario, SCENARIOS.get(choice.baseline)]);
      run = solve(system, scenario, times);
      base = baselineAt(times).run;
      notes = [run.r0.note, baseline.note, troughNote(system, run.rows)];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      notes = [`The explorer cannot be accurate here, so it draws nothing. ${error.message} Download the scenario and try hivrepro solve.`];
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    element("download").disabled = true;
    notes = [`Nothing is drawn. ${error.message}`];
  }
  if (choice.lost?.length) notes.push(`This build does not have what the address names: ${choice.lost.join(", ").slice(0, 200)}.`);
  const averted = run && base && run.infections !== null && base.infections !== null ? base.infections - run.infections : null;
  const decimals = (own) => own?.r0.value?.toFixed(4) ?? "–";
  show("r0", decimals(run));
  show("r0-base", decimals(base));
  show("infections", readable(run?.infections));
  show("infections-base", readable(base?.infections));
  show("averted", readable(Math.abs(averted) < 1e-7 * base?.infections && averted !== null ? 0 : averted));
  show("notes", notes.filter(Boolean).join(" "));
  element("notes").classList.toggle("alert", !run);
  element("final").replaceChildren(...system.states.map(({ name, label }, i) => make("tr", {},
    make("td", {}, make("code", { textContent: name })), make("td", { textContent: label }), make("td", { className: "number", textContent: readable(run?.rows.at(-1)[i]) }))));
  charts.forEach((chart) => chart.draw(times, run, base));
  window.explorer = { times, run, base, averted, states: system.states.map(({ name }) => name), update };
  // Browsers limit how often an address may change.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", choice.address), 100);
}

function request() {
  if (!waiting) requestAnimationFrame(update);
  waiting = true;
}

function open(chosen) {
  choice = chosen;
  build();
}

for (const name of DATA.listed) {
  const { heading, title } = SCENARIOS.get(name), select = element("scenario");
  if (select.lastElementChild?.label !== heading) select.append(make("optgroup", { label: heading }));
  select.lastElementChild.append(make("option", { value: name, textContent: name.includes("/") || title === name ? title : `${name}: ${title}` }));
}
element("scenario").addEventListener("change", () => open(new Choice(element("scenario").value)));
element("reset").addEventListener("click", () => open(new Choice(choice.name)));
element("logarithmic").addEventListener("change", () => build());
element("add").addEventListener("click", () => {
  const { name } = choice.system.parameters.find((p) => p.changes);
  choice.changes.push({ name, value: choice.start.get(name), at: Number((choice.years / 10).toPrecision(2)) });
  build(`change-${choice.changes.length}`);
});
element("download").addEventListener("click", () => {
  const href = URL.createObjectURL(new Blob([choice.file], { type: "application/yaml" }));
  make("a", { href, download: "explored.yaml" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
});
addEventListener("hashchange", ({ newURL }) => open(Choice.fromAddress(new URL(newURL).hash)));
open(Choice.fromAddress(location.hash));
