// Whether the infection persists. R0 alone does not tell, so the run is continued roughly until it rests.

const OUTLOOK_TOLERANCE = 1e-4;
const OUTLOOK_STEPS = 600;
const NEGLIGIBLE_SHARE = 1e-9;

/** "persists", "dies out", or "unknown". `finished` is a runner at the end of its scenario. */
function outlookOf(finished, scenario, r0) {
  const { system } = finished;
  const stillChanges = system.hasTime || scenario.events.some(({ at }) => at > scenario.years);
  if (stillChanges) return "unknown";

  const runner = new Runner(system, finished.states, finished.p, OUTLOOK_TOLERANCE);
  runner.stepsLeft = OUTLOOK_STEPS;
  const live = system.rows((state) => state.live);
  const scale = largestOf([...scenario.initial, ...runner.states]);

  for (let end = scenario.years; runner.stepsLeft > 0; end *= 2) {
    const before = runner.y.slice();
    if (attempt(() => runner.advance(end)).reason) break;
    const infected = sumAt(runner.y, system.infected);
    const hasStayed = (row) => Math.abs(runner.y[row] - before[row]) <= 1e-4 * before[row] + NEGLIGIBLE_SHARE * scale;
    const isAtRest = live.every(hasStayed);

    if (infected <= NEGLIGIBLE_SHARE * scale) {
      // Above the threshold this may be a trough, unless the susceptible have stopped growing back.
      const isFalling = infected <= sumAt(before, system.infected);
      if (isFalling && (isAtRest || (r0 !== null && r0 < 1))) return "dies out";
    } else if (isAtRest && Math.abs(infected - sumAt(before, system.infected)) <= 1e-4 * infected) {
      return "persists";
    }
  }
  return "unknown";
}

function outlookNote(run) {
  if (run.outlook === "no infection") return "";
  if (run.outlook === "dies out") return "In the long run the infection dies out.";
  if (run.outlook === "unknown") return "The explorer cannot tell whether the infection persists; hivrepro solve may.";
  if (run.r0.value === null || run.r0.value >= 1) return "The infection persists.";
  return "The infection persists with R0 below 1: a small outbreak would die out, but this one keeps itself going.";
}
