// A model's generated functions, and the Jacobian that is worked out from them.
// Throughout, x holds the states and p the parameters, each in the model's order.

/** A reason to show in place of the curves. */
class Refusal extends Error {}

/** What `action` gives as { result }, or its Refusal as { reason }. */
function attempt(action) {
  try {
    return { result: action() };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { reason: error.message };
  }
}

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

/** The value of a formula as page.py writes it, for those that are needed only now and then. `values` is a Map. */
function evaluate(formula, values, time = 0) {
  const [op, ...args] = formula;
  if (op === "number") return Number(args[0]);
  if (op === "name") return values.get(args[0]);
  if (op === "time") return time;

  const operands = args.map((argument) => evaluate(argument, values, time));
  if (op === "if") {
    const [holds, then, otherwise] = operands;
    return holds ? then : otherwise;
  }
  const operation = OPERATIONS[op] ?? Math[op];
  if (operands.length === 1) return operation(operands[0]);
  return operands.reduce((a, b) => operation(a, b));
}

/** page.py describes `model`, and writes `functions` from the same expression graph that Python uses. */
class System {
  constructor(model, functions) {
    Object.assign(this, model);
    this.functions = functions;
    this.size = model.states.length;
    this.infected = this.rows((state) => state.infected);
    this.partialValues = new Float64Array(model.partials.length);
    this.heldTime = null;
  }

  /** The positions of the states that pass the test. */
  rows(test) {
    const all = [...this.states.keys()];
    return all.filter((row) => test(this.states[row]));
  }

  /** Whether a flow with these changes enters or leaves an infected state. */
  touchesInfected(changes) {
    return changes.some(([row]) => this.states[row].infected);
  }

  /** The same equations with every flow into or out of an infected state stopped. */
  withoutInfection() {
    const copy = Object.create(this);
    copy.stoichiometry = this.stoichiometry.map((changes) => (this.touchesInfected(changes) ? [] : changes));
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

  /** Those of the states, and last the incidence. */
  derivatives(x, p, time) {
    const derivatives = [];
    this.functions.derivatives(x, p, time, derivatives);
    return derivatives;
  }

  /**
   * The Jacobian, in a matrix of `width` rows. With the stoichiometry of new infections alone, it is F.
   * In a partial derivative, a flow or a state is given by its position, and a definition by its name.
   */
  jacobian(x, p, time, width = this.size, stoichiometry = this.stoichiometry) {
    const matrix = new Float64Array(width * width);
    const gradients = new Map(); // Of the definitions, through which the chain rule is carried.

    function add(target, offset, against, factor) {
      if (typeof against === "number") {
        target[offset + against] += factor;
      } else if (gradients.has(against)) {
        const gradient = gradients.get(against);
        for (let column = 0; column < gradient.length; column++) {
          target[offset + column] += factor * gradient[column];
        }
      }
    }

    this.functions.partials(x, p, time, this.partialValues);
    this.partials.forEach(([of, against], position) => {
      const value = this.partialValues[position];
      if (typeof of === "number") {
        for (const [row, change] of stoichiometry[of]) add(matrix, row * width, against, change * value);
      } else {
        if (!gradients.has(of)) gradients.set(of, new Float64Array(this.size));
        add(gradients.get(of), 0, against, value);
      }
    });
    return matrix;
  }
}
