// A slider beside a typed value. Users' text only ever goes into textContent.

const POSITIONS = 200;

function element(id) {
  return document.getElementById(id);
}

function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The ends of a slider for a value with these limits: up to four times the value, or all of a share. */
function sliderEnds({ low, high }, value) {
  const reach = 4 * Math.abs(value) || 1;
  const isShare = Number(high) === 1 && value >= 0.1;
  const top = Math.max(isShare ? 1 : reach, Number(low) + reach);
  return [Math.max(Number(low), -reach), Math.min(Number(high), top)];
}

/**
 * `get` and `set` reach the value, and `original` is the one that it was built with.
 * `page.edited(undo)` follows each edit; `page.objection()` says what is wrong with the values as they are.
 */
class Field {
  constructor(page, { name, title = name, meaning, ends, original, get, set }) {
    this.page = page;
    this.original = original;
    this.get = get;
    this.set = set;
    this.objection = "";

    const [low, high] = ends;
    this.step = (high - low) / POSITIONS;
    this.slider = make("input", { type: "range", min: low, max: high, step: this.step, ariaLabel: name });
    this.typed = make("input", { type: "text", autocomplete: "off", spellcheck: false, ariaLabel: `${name}, typed` });
    this.remark = make("small", { className: "remark" });
    const heading = make(title === name ? "code" : "b", { textContent: title });
    const label = make("span", {}, heading, " ", make("small", { textContent: meaning }));
    this.element = make("div", { className: "field" }, label, this.slider, this.typed, this.remark);

    this.slider.addEventListener("input", () => this.onSlide());
    this.typed.addEventListener("input", () => this.onType());
  }

  onType() {
    this.objection = whyNoNumber(this.typed.value);
    this.set(toNumber(this.typed.value));
    this.page.edited();
  }

  /** The slider stops at the last position that the model allows, so that there is always something to draw. */
  onSlide() {
    const before = this.get();
    const wasAllowed = !this.page.objection();
    const wanted = rounded(Number(this.slider.value), 6);
    this.set(wanted);
    this.objection = wasAllowed ? this.page.objection() : "";
    if (this.objection) this.slider.value = this.stepBack(wanted, before);

    this.typed.blur();
    this.page.edited((reason) => {
      this.set(before);
      this.slider.value = before;
      this.objection = reason;
    });
  }

  /** Sets and gives the first allowed value on the way back from `wanted` to `before`. */
  stepBack(wanted, before) {
    let value = wanted;
    while (value !== before && this.page.objection()) {
      const distance = value - before;
      const isLastStep = Math.abs(distance) <= this.step;
      value = isLastStep ? before : rounded(value - Math.sign(distance) * this.step, 6);
      this.set(value);
    }
    return value;
  }

  /** Shows the value, except in the control that the reader is using. */
  refresh() {
    const value = this.get();
    const isNumber = Number.isFinite(value);
    if (document.activeElement !== this.typed && isNumber) this.typed.value = String(rounded(value, 10));
    if (document.activeElement !== this.slider) this.slider.value = value;
    this.typed.ariaInvalid = String(!isNumber);

    const isChanged = this.original !== undefined && value !== this.original;
    const onChange = isChanged ? `Changed from ${rounded(this.original, 6)}.` : "";
    this.element.classList.toggle("changed", isChanged);
    this.remark.textContent = this.objection || onChange;
  }
}
