// The curves, drawn with uPlot. The baseline is dashed, and a dotted line marks each change.

const MOST_CURVES = 12;
const INK = "#1d2329";

/** `curves` each have a label, a colour, and `reader`: from a system to the function that reads a row of its run. */
class Chart {
  constructor(figure, { system, baseSystem, curves, logarithmic }) {
    this.holder = figure.querySelector(".plot");
    this.logarithmic = logarithmic;
    this.unitOfTime = system.time;
    this.marks = [];
    this.curves = curves.map((curve) => ({ ...curve, read: curve.reader(system), readBase: curve.reader(baseSystem) }));
    figure.hidden = curves.length === 0;
    this.layOutKeys(figure.querySelector(".keys"));
    this.plot = new uPlot(this.options(), [[0, 1], ...this.lines().map(() => [null, null])], this.holder);
    this.observer = new ResizeObserver(() => this.plot.setSize(this.size()));
    this.observer.observe(this.holder);
    this.holder.onkeydown = (event) => this.moveByKey(event);
  }

  layOutKeys(keys) {
    this.when = make("b");
    for (const curve of this.curves) {
      curve.reading = make("b");
      curve.key = make("span", { textContent: `${curve.label} ` }, curve.reading);
      curve.key.style.setProperty("--colour", curve.colour);
    }
    keys.replaceChildren(this.when, ...this.curves.map(({ key }) => key));
  }

  lines() {
    const line = (colour, isBase) => ({ stroke: colour, width: isBase ? 1.3 : 2.2, dash: isBase ? [5, 4] : [], points: { show: false } });
    return [true, false].flatMap((isBase) => this.curves.map(({ colour }) => line(colour, isBase)));
  }

  options() {
    const axis = { stroke: "#4d5760", grid: { stroke: "#eceff1", width: 1 }, ticks: { show: false } };
    const timeAxis = { ...axis, size: 24, label: `Time (${this.unitOfTime}s)`, labelSize: 16, labelFont: "12px system-ui" };
    const valueAxis = { ...axis, size: 58, values: (_, ticks) => ticks.map((tick) => short(this.logarithmic ? 10 ** tick : tick)) };
    if (this.logarithmic) valueAxis.incrs = [1, 2, 5, 10, 20, 50, 100];
    const range = (_, low, high) => {
      if (this.logarithmic) return [Math.floor(low ?? 0), Math.floor(high ?? 0) + 1];
      return [Math.min(low ?? 0, 0), 1.05 * high || 1];
    };
    return {
      ...this.size(),
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: { x: { time: false }, y: { range } },
      axes: [timeAxis, valueAxis],
      series: [{}, ...this.lines()],
      hooks: { setCursor: [(plot) => this.showValues(plot.cursor.idx)], draw: [(plot) => this.markChanges(plot)] },
    };
  }

  size() {
    return { width: Math.max(this.holder.clientWidth, 100), height: Math.max(this.holder.clientHeight, 100) };
  }

  draw(run, base, marks) {
    this.marks = marks;
    this.times = run ? [...new Set([...run.times, ...(base?.times ?? [])])].sort(ascending) : [0, 1];
    this.ofBase = this.curves.map(({ readBase }) => valuesAt(this.times, base, readBase));
    this.ofRun = this.curves.map(({ read }) => valuesAt(this.times, run, read));
    const logarithm = (value) => (value > 0 ? Math.log10(value) : null);
    const columns = [...this.ofBase, ...this.ofRun].map((values) => (this.logarithmic ? values.map(logarithm) : values));
    this.plot.setData([this.times, ...columns]);
    this.showValues(null);
  }

  /** At the point under the cursor, or else at the end of the run. */
  showValues(point) {
    if (!this.times) return;
    this.point = Math.min(point ?? Infinity, this.times.length - 1);
    this.when.textContent = `At ${this.unitOfTime} ${readable(this.times[this.point])}:`;
    this.curves.forEach((curve, i) => {
      const value = readable(this.ofRun[i][this.point]);
      const base = readable(this.ofBase[i][this.point]);
      curve.reading.textContent = base === "–" || base === value ? value : `${value} (baseline ${base})`;
    });
  }

  moveByKey(event) {
    const last = this.times.length - 1;
    const move = { ArrowLeft: -1, ArrowRight: 1, PageDown: -20, PageUp: 20, Home: -last, End: last }[event.key];
    if (move === undefined) return;
    event.preventDefault();
    const point = Math.min(Math.max(this.point + move, 0), last);
    this.plot.setCursor({ left: this.plot.valToPos(this.times[point], "x"), top: 1 });
    this.showValues(point);
    element("spoken").textContent = this.when.parentElement.textContent;
  }

  markChanges({ ctx, bbox }) {
    ctx.save();
    ctx.strokeStyle = "#4d5760";
    ctx.lineWidth = devicePixelRatio;
    ctx.setLineDash([2 * devicePixelRatio, 3 * devicePixelRatio]);
    for (const at of this.marks) {
      const x = this.plot.valToPos(at, "x", true);
      ctx.beginPath();
      ctx.moveTo(x, bbox.top);
      ctx.lineTo(x, bbox.top + bbox.height);
      ctx.stroke();
    }
    ctx.restore();
  }

  remove() {
    this.observer.disconnect();
    this.plot.destroy();
  }
}

/** A curve at rising `times`. Between a run's own points it is the straight line that would be drawn. */
function valuesAt(times, run, read) {
  if (!run || !read) return times.map(() => null);
  let k = 0;
  return times.map((time) => {
    while (k < run.times.length - 2 && run.times[k + 1] <= time) k++;
    const share = (time - run.times[k]) / (run.times[k + 1] - run.times[k]);
    return (1 - share) * read(run.rows[k]) + share * read(run.rows[k + 1]);
  });
}

function totalOf(test) {
  return (system) => {
    const rows = system.rows(test);
    return rows.length ? (row) => sumOf(rows.map((i) => row[i])) : null;
  };
}

function curvesOfStates(system, infected) {
  const states = system.states.filter((state) => state.infected === infected);
  if (states.length > MOST_CURVES) return [];
  return states.map(({ name, label, colour }, i) => {
    // The stages of one group share a colour in the figures, where they have panels of their own. Here they fade.
    const stage = states.slice(0, i).filter((other) => other.colour === colour).length;
    return { label, colour: colour + ["", "88", "55"][Math.min(2, stage)], reader: totalOf((state) => state.name === name) };
  });
}

/** Where neither run has any infection, the uninfected take the main chart. */
function makeCharts(system, baseSystem, logarithmic, hasInfection) {
  const total = (label, infected) => ({ label, colour: INK, reader: totalOf((state) => state.person && state.infected === infected) });
  const readIncidence = (own) => (own.countsInfections ? (row) => row[own.size + 1] : null);
  const infected = [total("All infected", true), ...(system.infected.length > 1 ? curvesOfStates(system, true) : [])];
  const incidence = system.countsInfections ? [{ label: `New infections per ${system.time}`, colour: INK, reader: readIncidence }] : [];
  const each = curvesOfStates(system, false);
  const uninfected = each.length ? each : [total("All uninfected", false)];
  const curves = hasInfection ? { infected, incidence, uninfected } : { infected: uninfected, incidence: [], uninfected: [] };
  return Object.entries(curves).map(([id, own]) => {
    const options = { system, baseSystem, curves: own, logarithmic: logarithmic && own !== uninfected };
    return new Chart(element(id), options);
  });
}
