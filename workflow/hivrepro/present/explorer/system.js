// A model's generated functions, with what is worked out from them: the Jacobian, and where time changes the rates.

/** A reason to show in place of the curves. */
class Refusal extends Error {}

const OPERATIONS = {
  add: (a, b) => a + b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  and: (a, b) => a && b,
  or: (a, b) => a || b,
  not: (a) => !a,
};

/** A formula's value, for those that are needed only now and then. `values` is a Map. */
function evaluate([op, ...args], values, time = 0) {
  if (op === "number") return Number(args[0]);
  if (op === "name") return values.get(args[0]);
  if (op === "time") return time;
  const operands = args.map((argument) => evaluate(argument, values, time));
  if (op === "if") return operands[0] ? operands[1] : operands[2];
  const operation = OPERATIONS[op] ?? Math[op];
  if (operands.length === 1) return operation(operands[0]);
  return operands.reduce((a, b) => operation(a, b));
}

function ascending(a, b) {
  return a - b;
}

/** page.py describes `model`, and writes `functions` from the same expression graph that Python uses. */
class System {
  constructor(model, functions) {
    Object.assign(this, model);
    this.functions = functions;
    this.size = model.states.length;
    this.infected = this.rows((state) => state.infected);
    this.slopes = new Float64Array(model.partials.length);
    this.heldTime = null;
  }

  rows(test) {
    return [...this.states.keys()].filter((row) => test(this.states[row]));
  }

  /** The same equations with every flow into or out of an infected state stopped. */
  withoutInfection() {
    const copy = Object.create(this);
    const isStopped = (changes) => changes.some(([row]) => this.states[row].infected);
    copy.stoichiometry = this.stoichiometry.map((changes) => (isStopped(changes) ? [] : changes));
    copy.functions = { ...this.functions, derivatives: this.functions.derivativesWithoutInfection };
    return copy;
  }

  withTimeHeldAt(time) {
    const copy = Object.create(this);
    copy.heldTime = time;
    return copy;
  }

  rates(x, p, time) {
    const rates = [];
    this.functions.rates(x, p, time, rates);
    return rates;
  }

  /** `width` wide. With the stoichiometry of new infections alone, it is the matrix F. */
  jacobian(x, p, time, width = this.size, stoichiometry = this.stoichiometry) {
    const matrix = new Float64Array(width * width);
    const gradients = new Map(); // Of the definitions, through which the chain rule is carried.
    const add = (target, offset, against, factor) => {
      if (typeof against === "number") target[offset + against] += factor;
      else gradients.get(against)?.forEach((slope, column) => (target[offset + column] += factor * slope));
    };
    this.functions.partials(x, p, time, this.slopes);
    this.partials.forEach(([of, against], i) => {
      if (typeof of === "number") {
        for (const [row, change] of stoichiometry[of]) add(matrix, row * width, against, change * this.slopes[i]);
      } else {
        if (!gradients.has(of)) gradients.set(of, new Float64Array(this.size));
        add(gradients.get(of), 0, against, this.slopes[i]);
      }
    });
    return matrix;
  }

  /** The times at which the formulas make the rates jump or turn, by bisection, as in analysis/runs/clock.py. */
  breaks(p, start, end, most = 2 * DATA.limits.breaks) {
    if (this.heldTime !== null) return [];
    const found = [];
    const values = [];
    this.stretches.forEach((stretch, i) => {
      const level = (time) => {
        this.functions.watched(null, p, time, values);
        return stretch ? Math.floor((values[i] || 0) / stretch) : Number(!(values[i] < 0));
      };
      const search = (low, atLow, high, atHigh) => {
        if (atLow === atHigh) return;
        if (found.length > most) throw new Refusal("The rates jump or turn too often; try a shorter run.");
        const middle = (low + high) / 2;
        if (middle <= low || middle >= high || high - low < 1e-18 * end) {
          found.push(high);
          return;
        }
        const atMiddle = level(middle);
        search(low, atLow, middle, atMiddle);
        search(middle, atMiddle, high, atHigh);
      };
      const besideBreaks = found.flatMap((at) => [at * (1 - 4e-16), at]);
      const grid = [...evenly(start, end, 2048), ...besideBreaks].sort(ascending);
      const levels = grid.map(level);
      for (let k = 1; k < grid.length; k++) search(grid[k - 1], levels[k - 1], grid[k], levels[k]);
    });
    return found.filter((at) => at > start && at < end).sort(ascending);
  }

  /** Whether the rates at the state `x` have stopped changing by `time`. Windows that double are looked through. */
  isSteady(x, p, time) {
    if (!this.hasTime || this.heldTime !== null) return true;
    const now = this.rates(x, p, justAfter(time));
    const earlier = evenly(0, time, 64).map((at) => this.rates(x, p, at));
    const scales = now.map((_, flow) => largestOf(earlier.map((rates) => rates[flow] || 0)));
    const differs = (rate, flow) => Math.abs(rate - now[flow]) > 1e-9 * scales[flow];
    for (let doublings = 0; doublings < 24; doublings++) {
      const start = justAfter(time) * 2 ** doublings;
      if (this.sampleOfTimes(p, start, 2 * start).some((at) => this.rates(x, p, at).some(differs))) return false;
    }
    return true;
  }

  /** Of a very busy window, the first breaks stand for all. */
  sampleOfTimes(p, start, end) {
    try {
      const edges = [start, ...this.breaks(p, start, end, 200), end];
      const middles = edges.slice(1).map((edge, i) => (edge + edges[i]) / 2);
      return [...evenly(start, end, 36), ...edges, ...middles];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return this.sampleOfTimes(p, start, start + (end - start) / 16);
    }
  }
}

function evenly(start, end, intervals) {
  return Array.from({ length: intervals + 1 }, (_, k) => (k === intervals ? end : start + ((end - start) * k) / intervals));
}

function justAfter(time) {
  return time * (1 + 1e-14) + 1e-100;
}
