// The curves, drawn with uPlot. The baseline is dashed.

const MOST_CURVES = 12, INK = "#1c1c1c";

function readable(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  return size >= 1000 && size < 1e12 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(4)));
}

function short(value) {
  const size = Math.abs(value), [unit, suffix] = size >= 1e9 ? [1e9, " bn"] : size >= 1e6 ? [1e6, " M"] : size >= 1e4 ? [1e3, " k"] : [1, ""];
  return size && (size < 1e-3 || size >= 1e13) ? value.toExponential(0) : `${Number((value / unit).toPrecision(4))}${suffix}`;
}

/** `curves` each have a label, a colour, and a function from a system to the function that reads a row of its run. */
class Chart {
  constructor(figure, system, baseSystem, curves, logarithmic) {
    Object.assign(this, { figure, logarithmic, holder: figure.querySelector(".plot") });
    const lines = [[baseSystem, true], [system, false]].flatMap(([own, isBase]) => curves.map((c) => ({ ...c, isBase, read: c.reader(own) })));
    this.lines = lines.filter(({ read }) => read);
    figure.hidden = !curves.length;
    figure.querySelector(".keys").replaceChildren(...curves.map(({ label, colour }) => {
      const key = Object.assign(document.createElement("span"), { textContent: label });
      key.style.setProperty("--colour", colour);
      return key;
    }));
    const axis = { stroke: "#555", grid: { stroke: "#eee", width: 1 }, ticks: { show: false } };
    const powers = logarithmic ? { incrs: [1, 2, 5, 10, 20, 50, 100] } : {};
    this.plot = new uPlot({
      ...this.size(),
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false }, y: { range: (_, low, high) => (logarithmic ? [Math.floor(low ?? 0), Math.floor(high ?? 0) + 1] : [Math.min(low ?? 0, 0), 1.05 * high || 1]) } },
      axes: [
        { ...axis, size: 24, label: `Time (${system.time}s)`, labelSize: 16, labelFont: "12px system-ui" },
        { ...axis, ...powers, size: 58, values: (_, ticks) => ticks.map((tick) => short(logarithmic ? 10 ** tick : tick)) },
      ],
      series: [{}, ...this.lines.map((l) => ({ stroke: l.colour, width: l.isBase ? 1.2 : 2, dash: l.isBase ? [5, 4] : [], points: { show: false } }))],
    }, [[0, 1], ...this.lines.map(() => [null, null])], this.holder);
    this.observer = new ResizeObserver(() => this.plot.setSize(this.size()));
    this.observer.observe(this.holder);
  }

  size() {
    return { width: Math.max(this.holder.clientWidth, 100), height: Math.max(this.holder.clientHeight, 100) };
  }

  draw(times, run, base) {
    const shown = (value) => (this.logarithmic ? (value > 0 ? Math.log10(value) : null) : value);
    const column = ({ read, isBase }) => times.map((_, k) => ((isBase ? base : run) ? shown(read((isBase ? base : run).rows[k])) : null));
    this.plot.setData([times, ...this.lines.map(column)]);
  }

  remove() {
    this.observer.disconnect();
    this.plot.destroy();
  }
}

function makeCharts(system, baseSystem, logarithmic) {
  const total = (test) => (own) => {
    const rows = own.rows(test);
    return (row) => rows.reduce((sum, i) => sum + row[i], 0);
  };
  const each = (infected) => {
    const states = system.states.filter((state) => state.infected === infected);
    return states.length > MOST_CURVES ? [] : states.map(({ name, label, colour }, i) => ({
      label,
      // The stages of one group share a colour in the figures, where they have panels of their own.
      colour: colour + ["", "88", "55"][Math.min(2, states.slice(0, i).filter((other) => other.colour === colour).length)],
      reader: (own) => own.states.some((state) => state.name === name) && total((state) => state.name === name)(own),
    }));
  };
  const all = (label, infected) => ({ label, colour: INK, reader: total((state) => state.infected === infected) });
  const incidence = { label: `New infections per ${system.time}`, colour: INK, reader: (own) => own.countsInfections && ((row) => row[own.size + 1]) };
  const uninfected = each(false);
  const curves = {
    infected: system.infected.length ? [all("All infected", true), ...(system.infected.length > 1 ? each(true) : [])] : [],
    incidence: system.countsInfections ? [incidence] : [],
    uninfected: uninfected.length ? uninfected : [all("All uninfected", false)],
  };
  return Object.entries(curves).map(([id, own]) => new Chart(document.getElementById(id), system, baseSystem, own, logarithmic && id !== "uninfected"));
}
