// Runs through time. The solver starts anew at each change, event and break in the rates, so it steps over none.

const TOLERANCE = 1e-9;
const MOST_STEPS = 20000;
const TOO_SMALL = 1e-270;

/** A run's present moment, which can be moved on. `y` holds the states, and last the count of new infections. */
class Runner {
  constructor(system, initial, parameters, tolerance) {
    this.system = system;
    this.y = Float64Array.from([...initial, 0]);
    this.p = Float64Array.from(parameters);
    this.tolerance = tolerance;
    this.workspace = workspaceFor(this.y.length);
    this.time = 0;
    this.stepsLeft = MOST_STEPS;
    this.vanishedAt = null; // When an infected state first fell below what a number holds.
    this.afterStep = () => {};
  }

  get states() {
    return [...this.y.subarray(0, this.system.size)];
  }

  derivatives() {
    return this.system.derivatives(this.y, this.p, this.system.heldTime ?? this.time);
  }

  /** Applies an event of the model, or one change of the scenario. */
  apply({ assignments, name, kind, value }) {
    const { system } = this;
    const values = valuesByName(system, this.y, this.p);
    if (assignments) {
      for (const [defined, formula] of system.definitions) values.set(defined, evaluate(formula, values, this.time));
      const before = new Map(values);
      for (const [assigned, formula] of assignments) values.set(assigned, evaluate(formula, before, this.time));
    } else {
      values.set(name, changed(values.get(name), kind, value));
    }
    this.y.set(valuesOf(system.states, values));
    this.p.set(valuesOf(system.parameters, values));
  }

  /** Moves on to `end`. It lands on each of the rising `stops` on the way, and calls `atStop` there. */
  advance(end, stops = [], atStop = () => {}) {
    let nextStop = 0;
    for (const segmentEnd of [...breaksOf(this.system, this.p, this.time, end), end]) {
      const segment = new Segment(this.time, segmentEnd);
      while (this.time < segmentEnd) {
        this.step(segment, Math.min(segmentEnd, stops[nextStop] ?? end));
        if (this.time === stops[nextStop]) {
          atStop();
          nextStop++;
        }
      }
    }
  }

  /** Takes one step towards `goal`, shortened until its error is within the tolerance. */
  step(segment, goal) {
    const step = new Step(this, (offset) => this.system.heldTime ?? segment.timeAfter(offset));
    const remaining = goal - segment.start - segment.elapsed;
    let isAccepted = false;
    while (!isAccepted) {
      this.stepsLeft--;
      if (this.stepsLeft < 0) throw new Refusal("This run needs more steps than the explorer can take.");
      const reachesGoal = segment.nextLength >= remaining;
      const length = reachesGoal ? remaining : segment.nextLength;
      const { next, error } = step.tryLength(length, segment.isVeryShort(length));
      isAccepted = error <= 1;

      // A step that was only cut short by its goal is no reason to shorten the next.
      const proposed = length * lengthFactor(error);
      segment.nextLength = reachesGoal && isAccepted ? Math.max(segment.nextLength, proposed) : proposed;
      if (isAccepted) {
        this.y = next;
        segment.elapsed += length;
        this.time = reachesGoal ? goal : Math.min(segment.start + segment.elapsed, goal);
      }
    }
    this.checkStates();
    this.afterStep();
  }

  /** Refuses a count below zero, and sets an infected state to zero where a number no longer holds it. */
  checkStates() {
    const scale = largestOf(this.y);
    this.system.states.forEach((state, row) => {
      const size = this.y[row];
      if (size < -1e-8 * scale && !state.signed) throw new Refusal(`${state.name} becomes negative.`);
      if (state.infected && size !== 0 && Math.abs(size) < TOO_SMALL) {
        this.y[row] = 0;
        this.vanishedAt ??= this.time;
      }
    });
  }
}

/** A part of a run in which the rates are smooth. Time counts from its start, so that a late step can be short. */
class Segment {
  constructor(start, end) {
    this.start = start;
    this.end = end;
    this.elapsed = 0;
    this.nextLength = 1e-4 * (end - start);
  }

  /** The model's time, kept inside the segment, where every condition on time has one value. */
  timeAfter(offset) {
    const margin = Math.min(1e-15 * this.end, (this.end - this.start) / 2);
    const time = this.start + this.elapsed + offset;
    return Math.min(Math.max(time, this.start + margin), this.end - margin);
  }

  isVeryShort(length) {
    return length < 1e-10 * this.elapsed || length < 1e-14 * this.end;
  }
}

/** The usual control of a step's length, with a margin of safety, and at most a tenfold cut or a fourfold rise. */
function lengthFactor(error) {
  const ideal = 0.85 * error ** (-1 / ORDER);
  return Math.min(4, Math.max(0.1, ideal));
}

function valuesByName(system, x, p) {
  const values = new Map();
  system.parameters.forEach(({ name }, row) => values.set(name, p[row]));
  system.states.forEach(({ name }, row) => values.set(name, x[row]));
  return values;
}

/** The values of these states or parameters, in their order. */
function valuesOf(entries, values) {
  return entries.map(({ name }) => values.get(name));
}

function changed(before, kind, value) {
  if (kind === "scale") return before * value;
  if (kind === "add") return before + value;
  return value;
}

function byTime(a, b) {
  return a.at - b.at;
}

/** The model's events and the scenario's changes within the run, in the order in which they act. */
function timelineOf({ events, changes, years }) {
  const inRun = [...events, ...changes].filter(({ at }) => at <= years);
  return inRun.sort(byTime);
}

/** Takes `runner` through a scenario. At each of the rising `times` it calls `record`, after any change there. */
function runThrough(runner, scenario, { times = [], record = () => {}, afterChanges = () => {} } = {}) {
  const pending = timelineOf(scenario);
  runner.stepsLeft += times.length;
  while (true) {
    while (pending.length > 0 && pending[0].at <= runner.time) runner.apply(pending.shift());
    runner.checkStates();
    afterChanges();
    if (times.includes(runner.time)) record();
    if (runner.time >= scenario.years) return;

    const end = pending[0]?.at ?? scenario.years;
    const stops = times.filter((at) => at > runner.time && at < end);
    runner.advance(end, stops, record);
  }
}
