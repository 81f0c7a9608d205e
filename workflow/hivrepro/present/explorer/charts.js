// The curves, drawn with uPlot. The baseline is dashed, and a dotted line marks each change.

const MOST_CURVES = 12;
const MOST_SIDES = 3;
const INK = "#1d2329";
const GREY = "#4d5760";
const OPACITY_OF_STAGE = ["", "88", "55"]; // Hexadecimal, to follow a colour.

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

    const noData = [[0, 1], ...this.lines().map(() => [null, null])];
    this.plot = new uPlot(this.options(), noData, this.holder);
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

  /** The baseline's curves, and over them the run's. */
  lines() {
    const line = (stroke, width, dash) => ({ stroke, width, dash, points: { show: false } });
    const ofBase = this.curves.map(({ colour }) => line(colour, 1.3, [5, 4]));
    const ofRun = this.curves.map(({ colour }) => line(colour, 2.2, []));
    return [...ofBase, ...ofRun];
  }

  options() {
    return {
      ...this.size(),
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: { x: { time: false }, y: { range: (_, low, high) => this.rangeFor(low ?? 0, high ?? 0) } },
      axes: this.axes(),
      series: [{}, ...this.lines()],
      hooks: {
        setCursor: [(plot) => this.showValues(plot.cursor.idx)],
        draw: [(plot) => this.markChanges(plot)],
      },
    };
  }

  /** A logarithmic chart is given the logarithms, so its ticks are powers of ten. */
  axes() {
    const common = { stroke: GREY, grid: { stroke: "#eceff1", width: 1 }, ticks: { show: false } };
    const label = `Time (${this.unitOfTime}s)`;
    const timeAxis = { ...common, size: 24, label, labelSize: 16, labelFont: "12px system-ui" };

    const labelOf = (tick) => tickLabel(this.logarithmic ? 10 ** tick : tick);
    const valueAxis = { ...common, size: 58, values: (_, ticks) => ticks.map(labelOf) };
    if (this.logarithmic) valueAxis.incrs = [1, 2, 5, 10, 20, 50, 100];
    return [timeAxis, valueAxis];
  }

  rangeFor(low, high) {
    if (this.logarithmic) return [Math.floor(low), Math.floor(high) + 1];
    return [Math.min(low, 0), 1.05 * high || 1];
  }

  size() {
    return { width: Math.max(this.holder.clientWidth, 100), height: Math.max(this.holder.clientHeight, 100) };
  }

  draw(run, base, marks) {
    this.marks = marks;
    this.times = run ? mergedTimes(run.times, base?.times ?? []) : [0, 1];
    this.ofBase = this.curves.map(({ readBase }) => valuesAt(this.times, base, readBase));
    this.ofRun = this.curves.map(({ read }) => valuesAt(this.times, run, read));

    let columns = [...this.ofBase, ...this.ofRun];
    if (this.logarithmic) columns = columns.map((values) => values.map(logarithmOrGap));
    this.plot.setData([this.times, ...columns]);
    this.showValues(null);
  }

  /** At the point under the cursor, or else at the end of the run. */
  showValues(point) {
    if (!this.times) return;
    this.point = Math.min(point ?? Infinity, this.times.length - 1);
    this.when.textContent = `At ${this.unitOfTime} ${readable(this.times[this.point])}:`;
    this.curves.forEach((curve, position) => {
      const value = readable(this.ofRun[position][this.point]);
      const base = readable(this.ofBase[position][this.point]);
      const baseDiffers = base !== "–" && base !== value;
      curve.reading.textContent = baseDiffers ? `${value} (baseline ${base})` : value;
    });
  }

  moveByKey(event) {
    const last = this.times.length - 1;
    const moves = { ArrowLeft: -1, ArrowRight: 1, PageDown: -20, PageUp: 20, Home: -last, End: last };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    const point = Math.min(Math.max(this.point + move, 0), last);
    this.plot.setCursor({ left: this.plot.valToPos(this.times[point], "x"), top: 1 });
    this.showValues(point);
    element("spoken").textContent = this.when.parentElement.textContent;
  }

  markChanges({ ctx, bbox }) {
    ctx.save();
    ctx.strokeStyle = GREY;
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

function logarithmOrGap(value) {
  return value > 0 ? Math.log10(value) : null;
}

/** A curve at rising `times`. Between a run's own points it is the straight line that would be drawn. */
function valuesAt(times, run, read) {
  if (!run || !read) return times.map(() => null);
  const lastInterval = run.times.length - 2;
  let interval = 0;
  return times.map((time) => {
    while (interval < lastInterval && run.times[interval + 1] <= time) interval++;
    const start = run.times[interval];
    const end = run.times[interval + 1];
    const share = (time - start) / (end - start);
    return (1 - share) * read(run.rows[interval]) + share * read(run.rows[interval + 1]);
  });
}

/** A curve's `reader` for the sum of the states that pass the test. A system without any has no such curve. */
function totalOf(test) {
  return (system) => {
    const states = system.rows(test);
    if (states.length === 0) return null;
    return (row) => sumAt(row, states);
  };
}

function incidenceOf(system) {
  if (!system.countsInfections) return null;
  return (row) => row.at(-1);
}

function curveOfAll(label, infected) {
  return { label, colour: INK, reader: totalOf((state) => state.person && state.infected === infected) };
}

/** One for each infected state, or for each uninfected one. None where there would be too many to tell apart. */
function curvesOfStates(system, infected, side = null) {
  const states = system.states.filter((state) => state.infected === infected && (!side || state.side === side));
  if (states.length > MOST_CURVES) return [];
  return states.map(({ name, label, colour }, position) => {
    // The stages of one group share a colour in the figures, where they have panels of their own. Here they fade.
    const stage = states.slice(0, position).filter((earlier) => earlier.colour === colour).length;
    const opacity = OPACITY_OF_STAGE[stage] ?? OPACITY_OF_STAGE.at(-1);
    return { label, colour: colour + opacity, reader: totalOf((state) => state.name === name) };
  });
}

/** The sides of the model, such as sex workers and clients, which may differ in size by far. None if it has but one. */
function sidesOf(system) {
  const sides = [...new Set(system.states.map(({ side }) => side))];
  return sides.length > 1 && sides.length <= MOST_SIDES && sides.every(Boolean) ? sides : [];
}

/**
 * The uninfected are never on a logarithmic scale. Where neither run has any infection, they take the main chart.
 * Each side has charts of its own, so that a small one does not lie flat under a large one.
 */
function makeCharts(system, baseSystem, logarithmic, hasInfection) {
  const sides = sidesOf(system);

  function chart(figure, curves, isLogarithmic) {
    return new Chart(figure, { system, baseSystem, curves, logarithmic: isLogarithmic });
  }

  function chartsOfSides(id, infected, shown) {
    const figures = shown.map(() => element("of-a-side").content.firstElementChild.cloneNode(true));
    element(id).replaceChildren(...figures);
    return shown.map((side, position) =>
      chart(figures[position], curvesOfStates(system, infected, side), infected && logarithmic),
    );
  }

  const leftOut = system.states.filter((state) => state.infected && !state.person).map(({ label }) => label);
  const infected = [curveOfAll(leftOut.length > 0 ? `All infected (without ${leftOut.join(", ")})` : "All infected", true)];
  if (system.infected.length > 1 && sides.length === 0) infected.push(...curvesOfStates(system, true));

  const incidence = [];
  if (hasInfection && system.countsInfections) {
    incidence.push({ label: `New infections per ${system.time}`, colour: INK, reader: incidenceOf });
  }

  const uninfected = sides.length === 0 ? curvesOfStates(system, false) : [];
  if (uninfected.length === 0) uninfected.push(curveOfAll("All uninfected", false));

  element("infected").classList.toggle("total", sides.length > 0);
  return [
    chart(element("infected"), hasInfection ? infected : uninfected, hasInfection && logarithmic),
    chart(element("incidence"), incidence, logarithmic),
    chart(element("uninfected"), hasInfection ? uninfected : [], false),
    ...chartsOfSides("infected-by-side", true, hasInfection ? sides : []),
    ...chartsOfSides("uninfected-by-side", false, sides),
  ];
}
