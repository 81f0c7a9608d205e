// One step of the solver: linearly implicit Euler steps with extrapolation, which suits stiff equations too.
// The error of an infected state is held relative to its size, so a deep trough stays accurate.

const ORDER = 7;

/** The arrays that a run's steps work in. Making them anew would take most of a step's time. */
function workspaceFor(n) {
  const vector = () => new Float64Array(n);
  return { matrix: new Float64Array(n * n), change: vector(), state: vector(), gains: Array.from({ length: ORDER }, vector) };
}

/** The step from where `runner` stands. `clock` gives the model's time at an offset from there. */
class Step {
  constructor(runner, clock) {
    this.system = runner.system;
    this.y = runner.y;
    this.p = runner.p;
    this.tolerance = runner.tolerance;
    this.clock = clock;
    this.workspace = runner.workspace;
    this.conditions = this.conditionsAt(this.y);
    this.jacobian = this.system.jacobian(this.y, this.p, clock(0), this.y.length);
  }

  /**
   * The state after `length` as `next`, and its `error` as a multiple of the tolerance.
   * Extrapolation assumes smooth rates, so only a very short step `mayJump` across a condition, as an Euler step.
   */
  tryLength(length, mayJump) {
    if (!(length > 0)) return { next: this.y, error: 0 };
    const table = [];
    for (let parts = 1; parts <= ORDER; parts++) {
      const gain = this.eulerGain(length / parts, parts);
      if (!gain) return { error: Infinity };
      if (this.turnsCondition()) return { next: this.after(gain), error: mayJump ? 1e-3 : 100 };
      extrapolate(table, gain);
    }
    const [best, secondBest] = table;
    const next = this.after(best);
    return { next, error: this.errorOf(next, best, secondBest) };
  }

  after(gain) {
    const next = this.y.slice();
    for (let row = 0; row < next.length; row++) next[row] += gain[row];
    return next;
  }

  conditionsAt(state) {
    const holding = [];
    this.system.functions.conditions(state, this.p, this.clock(0), holding);
    return holding;
  }

  /** Whether a condition in the rates has turned at the state where `eulerGain` has ended. */
  turnsCondition() {
    if (this.conditions.length === 0) return false;
    return this.conditionsAt(this.workspace.state).some((holds, position) => holds !== this.conditions[position]);
  }

  /** What the states gain in `parts` steps of length h, each solving (I - h J) Δ = h f. Null if that fails. */
  eulerGain(h, parts) {
    const n = this.y.length;
    const { matrix, change, state, gains } = this.workspace;
    for (let entry = 0; entry < n * n; entry++) matrix[entry] = -h * this.jacobian[entry];
    for (let row = 0; row < n; row++) matrix[row * n + row] += 1;
    if (!factorize(matrix, n)) return null;

    const gain = gains[parts - 1].fill(0);
    state.set(this.y);
    for (let part = 1; part <= parts; part++) {
      this.system.functions.derivatives(state, this.p, this.clock(part * h), change);
      substitute(matrix, n, change);
      for (let row = 0; row < n; row++) {
        gain[row] += h * change[row];
        state[row] = this.y[row] + gain[row];
      }
    }
    return gain;
  }

  /** The largest difference between the two best estimates, relative to each state's size and to the tolerance. */
  errorOf(next, best, secondBest) {
    const sizes = next.map((size, row) => Math.max(Math.abs(size), Math.abs(this.y[row])));
    const largestInfected = largestOf(this.system.infected.map((row) => sizes[row]));
    const largestState = largestOf(sizes.subarray(0, this.system.size));

    let error = 0;
    for (let row = 0; row < sizes.length; row++) {
      const difference = Math.abs(best[row] - secondBest[row]);
      if (difference === 0) continue;
      const scale = Math.max(sizes[row], this.leastScale(row, largestState, largestInfected));
      error = Math.max(error, difference / this.tolerance / scale);
    }
    return Number.isNaN(error) ? Infinity : error;
  }

  leastScale(row, largestState, largestInfected) {
    const isCountOfInfections = row === this.system.size;
    if (isCountOfInfections) return 1e-6 * largestInfected;
    if (!this.system.states[row].infected) return 1e-9 * largestState;
    const isJustFilling = this.y[row] === 0;
    return isJustFilling ? 1e-6 * largestInfected : 0;
  }
}

/** Adds the next finer estimate to the table of Aitken and Neville. Its first entry is then the best. */
function extrapolate(table, estimate) {
  table.push(estimate);
  const parts = table.length;
  for (let k = parts - 1; k > 0; k--) {
    const finer = table[k];
    const coarser = table[k - 1];
    for (let row = 0; row < finer.length; row++) {
      coarser[row] = finer[row] + (finer[row] - coarser[row]) / (parts / k - 1);
    }
  }
}
