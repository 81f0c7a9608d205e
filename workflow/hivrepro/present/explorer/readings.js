// The numbers and the notes beside the charts. `run` and `base` are null where there is nothing to show.

function show(id, text) {
  element(id).textContent = text;
}

function fourDecimals(r0) {
  return r0?.value?.toFixed(4) ?? "–";
}

function showR0(choice, run, base) {
  const atStart = fourDecimals(run?.r0Start);
  const atEnd = fourDecimals(run?.r0);
  const differs = atStart !== atEnd;
  show("r0-title", differs ? "R0 at the end" : "R0");
  show("r0", atEnd);
  show("r0-start", differs ? `${atStart} at the start${base ? "; " : ""}` : "");
  show("r0-base", base ? `baseline ${fourDecimals(base.r0)}` : "");
  const { printedR0 } = choice.scenario;
  show("r0-printed", printedR0 ? `The paper prints ${printedR0} for its values.` : "");
}

function showInfections({ system, years }, run, base, averted) {
  show("averted-title", `${averted < 0 ? "More infections" : "Averted"} in ${readable(years)} ${system.time}s`);
  const inShares = run && isInShares(system, run);
  show("infections-title", inShares ? "New infections, as a share" : "New infections");
  show("infections", readable(run?.infections));
  show("infections-base", base ? `baseline ${readable(base.infections)}` : "");
  show("averted", readable(averted && Math.abs(averted)));

  let share = "";
  if (averted !== null && base.infections > 0) {
    const percent = (100 * Math.abs(averted)) / base.infections;
    share = `${percent.toFixed(1)}% `;
  }
  show("averted-share", share);
}

function showFinalStates(system, run) {
  const rows = system.states.map((state, position) => {
    const name = make("td", {}, make("code", { textContent: state.name }));
    const meaning = make("td", { textContent: state.label });
    const size = make("td", { className: "number", textContent: readable(run?.rows.at(-1)[position]) });
    return make("tr", {}, name, meaning, size);
  });
  element("final").replaceChildren(...rows);
}

/** `reasons` says why something is missing: `badInput` or `unsolved`; and it has the notes `onBaseline`. */
function showNotes(choice, run, reasons) {
  const notes = [];
  if (run) notes.push(outlookNote(run), run.r0.note, troughNote(choice.system, run), ...reasons.onBaseline);
  if (reasons.badInput) notes.push("Nothing is drawn.", reasons.badInput);
  if (reasons.unsolved) {
    notes.push("The explorer cannot be accurate here, so it draws nothing.");
    notes.push(reasons.unsolved, "Download the scenario and try hivrepro solve.");
  }
  if (choice.lost.length > 0) {
    const lost = choice.lost.join(", ").slice(0, 200);
    notes.push(`This build does not have what the address names: ${lost}.`);
  }
  show("notes", notes.filter(Boolean).join(" "));
  element("notes").classList.toggle("alert", !run);
}
