// Runs through time, by linearly implicit Euler steps with extrapolation, which suits stiff equations too.
// The error of an infected state is held relative to its size, so a deep trough stays accurate.

const ORDER = 7;
const TOLERANCE = 1e-9;
const MOST_STEPS = 20000;
const TOO_SMALL = 1e-270;

/** A run's present moment, which can be moved on. The last entry of `y` counts the new infections. */
class Runner {
  constructor(system, initial, parameters, tolerance) {
    this.system = system;
    this.y = Float64Array.from([...initial, 0]);
    this.p = Float64Array.from(parameters);
    this.tolerance = tolerance;
    this.time = 0;
    this.stepsLeft = MOST_STEPS;
    this.vanishedAt = null; // When an infected state first fell below what a number holds.
    this.afterStep = () => {};
  }

  derivatives() {
    const slopes = [];
    this.system.functions.derivatives(this.y, this.p, this.system.heldTime ?? this.time, slopes);
    return slopes;
  }

  /** Applies an event of the model, or one change of the scenario. */
  apply({ assignments, name, kind, value }) {
    const { states, parameters, definitions } = this.system;
    const values = new Map([
      ...states.map((state, i) => [state.name, this.y[i]]),
      ...parameters.map((parameter, i) => [parameter.name, this.p[i]]),
    ]);
    if (assignments) {
      for (const [own, formula] of definitions) values.set(own, evaluate(formula, values, this.time));
      const assigned = assignments.map(([own, formula]) => [own, evaluate(formula, values, this.time)]);
      for (const [own, result] of assigned) values.set(own, result);
    } else {
      values.set(name, changed(values.get(name), kind, value));
    }
    states.forEach((state, i) => (this.y[i] = values.get(state.name)));
    parameters.forEach((parameter, i) => (this.p[i] = values.get(parameter.name)));
  }

  /** To `end`. It lands on each of the rising `stops` on the way, and calls `atStop` there. */
  advance(end, stops = [], atStop = () => {}) {
    let next = 0;
    for (const segmentEnd of [...this.system.breaks(this.p, this.time, end), end]) {
      const segment = { start: this.time, end: segmentEnd, elapsed: 0, length: 1e-4 * (segmentEnd - this.time) };
      while (this.time < segmentEnd) {
        this.step(segment, Math.min(segmentEnd, stops[next] ?? end));
        if (this.time === stops[next]) {
          atStop();
          next++;
        }
      }
    }
  }

  /** One accepted step towards `goal`. Time counts from the segment's start, so that a late step can be short. */
  step(segment, goal) {
    const margin = Math.min(1e-15 * segment.end, (segment.end - segment.start) / 2);
    const inside = (time) => Math.min(Math.max(time, segment.start + margin), segment.end - margin);
    const clock = (offset) => this.system.heldTime ?? inside(segment.start + segment.elapsed + offset);
    const jacobian = this.system.jacobian(this.y, this.p, clock(0), this.y.length);
    const remaining = goal - segment.start - segment.elapsed;
    for (;;) {
      if (--this.stepsLeft < 0) throw new Refusal("This run needs more steps than the explorer can take.");
      const reachesGoal = segment.length >= remaining;
      const length = reachesGoal ? remaining : segment.length;
      const mayJump = length < 1e-10 * segment.elapsed || length < 1e-14 * segment.end;
      const { next, error } = length > 0 ? this.extrapolate(length, clock, jacobian, mayJump) : { next: this.y, error: 0 };
      const proposed = length * Math.min(4, Math.max(0.1, 0.85 * error ** (-1 / ORDER)));
      segment.length = reachesGoal && error <= 1 ? Math.max(segment.length, proposed) : proposed;
      if (error <= 1) {
        this.y = next;
        segment.elapsed += length;
        this.time = reachesGoal ? goal : Math.min(segment.start + segment.elapsed, goal);
        break;
      }
    }
    this.checkStates();
    this.afterStep();
  }

  after(gain) {
    return this.y.map((size, i) => size + gain[i]);
  }

  /** Whether a condition in the rates turns if the states make this gain. */
  turnsCondition(gain, time) {
    const [before, after] = [[], []];
    this.system.functions.conditions(this.y, this.p, time, before);
    this.system.functions.conditions(this.after(gain), this.p, time, after);
    return before.some((holds, i) => holds !== after[i]);
  }

  /**
   * The state after `length`, and its error as a multiple of the tolerance. The table is Aitken and Neville's.
   * Extrapolation assumes smooth rates, so only a very short step `mayJump` across a condition, as an Euler step.
   */
  extrapolate(length, clock, jacobian, mayJump) {
    const table = [];
    for (let parts = 1; parts <= ORDER; parts++) {
      const gain = this.eulerGain(length / parts, parts, clock, jacobian);
      if (!gain) return { error: Infinity };
      if (this.turnsCondition(gain, clock(0))) return { next: this.after(gain), error: mayJump ? 1e-3 : 100 };
      table.push(gain);
      for (let k = parts - 1; k > 0; k--) {
        const finer = table[k];
        const coarser = table[k - 1];
        for (let i = 0; i < gain.length; i++) coarser[i] = finer[i] + (finer[i] - coarser[i]) / (parts / k - 1);
      }
    }
    const next = this.after(table[0]);
    return { next, error: this.errorOf(next, table[0], table[1]) };
  }

  /** What the states gain in `parts` linearly implicit Euler steps of `length` each. */
  eulerGain(length, parts, clock, jacobian) {
    const n = this.y.length;
    const matrix = new Float64Array(n * n);
    for (let k = 0; k < n * n; k++) matrix[k] = -length * jacobian[k];
    for (let i = 0; i < n; i++) matrix[i * n + i] += 1;
    if (!factorize(matrix, n)) return null;
    const gain = new Float64Array(n);
    const slopes = new Float64Array(n);
    const state = this.y.slice();
    for (let part = 1; part <= parts; part++) {
      this.system.functions.derivatives(state, this.p, clock(part * length), slopes);
      substitute(matrix, n, slopes);
      for (let i = 0; i < n; i++) {
        gain[i] += length * slopes[i];
        state[i] = this.y[i] + gain[i];
      }
    }
    return gain;
  }

  errorOf(next, best, secondBest) {
    const sizes = next.map((size, i) => Math.max(Math.abs(size), Math.abs(this.y[i])));
    const mostInfected = largestOf(this.system.infected.map((row) => sizes[row]));
    const most = largestOf(sizes.subarray(0, this.system.size));
    let error = 0;
    for (let i = 0; i < sizes.length; i++) {
      const state = this.system.states[i];
      let floor = 1e-6 * mostInfected; // For the count of infections, and for an infected state that is just filling.
      if (state && !state.infected) floor = 1e-9 * most;
      else if (state && this.y[i] !== 0) floor = 0;
      const miss = Math.abs(best[i] - secondBest[i]);
      if (miss !== 0) error = Math.max(error, miss / this.tolerance / Math.max(sizes[i], floor));
    }
    return Number.isNaN(error) ? Infinity : error;
  }

  checkStates() {
    const scale = largestOf(this.y);
    this.system.states.forEach((state, i) => {
      if (this.y[i] < -1e-8 * scale && !state.signed) throw new Refusal(`${state.name} becomes negative.`);
      if (state.infected && this.y[i] !== 0 && Math.abs(this.y[i]) < TOO_SMALL) {
        this.y[i] = 0;
        this.vanishedAt ??= this.time;
      }
    });
  }
}

function changed(before, kind, value) {
  if (kind === "scale") return before * value;
  return kind === "add" ? before + value : value;
}

/** The model's events and the scenario's changes within the run, in the order in which they act. */
function timelineOf({ events, changes, years }) {
  return [...events, ...changes].filter(({ at }) => at <= years).sort((a, b) => a.at - b.at);
}

/** Takes `runner` through a scenario. At each of the rising `times` it calls `record`, after any change there. */
function runThrough(runner, scenario, { times = [], record = () => {}, afterChanges = () => {} } = {}) {
  const timeline = timelineOf(scenario);
  runner.stepsLeft += times.length;
  for (;;) {
    while (timeline[0]?.at <= runner.time) runner.apply(timeline.shift());
    runner.checkStates();
    afterChanges();
    if (times.includes(runner.time)) record();
    if (runner.time >= scenario.years) return;
    const end = timeline[0]?.at ?? scenario.years;
    const stops = times.filter((at) => at > runner.time && at < end);
    runner.advance(end, stops, record);
  }
}
