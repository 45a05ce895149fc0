// Builds the controls that _controls.py describes. Each builder takes a function to call with
// a new value, and returns the element and a function that shows a value.

const PLAY_SECONDS = 6; // for one run through a slider's range
const SLOWEST_STEP_SECONDS = 0.5;

/** How many decimals a number has, or undefined if that is more than `most`. */
function decimalsOf(number, most) {
  const isExact = (decimals) => Math.abs(number.toFixed(decimals) - number) <= 1e-9 * Math.abs(number);
  return [...Array(most + 1).keys()].find(isExact);
}

function labelled(control, input, ...rest) {
  input.ariaLabel = control.label;
  const name = make("span", { textContent: control.label });
  return make("div", { className: "labkit-control" }, name, input, ...rest);
}

function playButton(control, input) {
  const button = make("button", { textContent: "▶", ariaLabel: `Play ${control.label}` });
  const steps = Math.round((control.high - control.low) / control.step) + 1;
  const stepsPerSecond = Math.max(steps / PLAY_SECONDS, 1 / SLOWEST_STEP_SECONDS);
  let timer = null;
  const stop = () => {
    clearInterval(timer);
    [timer, button.textContent, button.ariaPressed] = [null, "▶", "false"];
  };
  button.onclick = () => {
    if (timer) return stop();
    const [began, first] = [performance.now(), (input.valueAsNumber - control.low) / control.step];
    [button.textContent, button.ariaPressed] = ["❚❚", "true"];
    timer = setInterval(() => {
      if (!input.isConnected) return stop();
      const step = Math.round(first + ((performance.now() - began) / 1000) * stepsPerSecond);
      const before = input.value;
      input.value = control.low + (step % steps) * control.step;
      if (input.value !== before) input.oninput();
    }, 33);
  };
  input.onpointerdown = input.onkeydown = stop;
  return button;
}

const BUILDERS = {
  Slider(control, change) {
    const { low: min, high: max, step, unit } = control;
    const input = make("input", { type: "range", min, max, step });
    const readout = make("output");
    const usual = Math.max(decimalsOf(step, 12) ?? 6, decimalsOf(min, 4) ?? 0);
    const show = (value) => {
      input.value = value;
      // Python may set a value between two steps.
      const decimals = Math.max(usual, decimalsOf(value, usual + 4) ?? 2);
      const space = unit && unit !== "°" ? " " : "";
      readout.textContent = value.toFixed(decimals).replace("-", "−") + space + unit;
    };
    input.oninput = () => {
      show(input.valueAsNumber);
      change(input.valueAsNumber);
    };
    const extras = control.play ? [playButton(control, input)] : [];
    return { element: labelled(control, input, readout, ...extras), show };
  },

  Choice(control, change) {
    const options = control.options.map((text) => make("option", { text, value: text }));
    const select = make("select", { onchange: () => change(select.value) }, ...options);
    return { element: labelled(control, select), show: (value) => (select.value = value) };
  },

  Toggle(control, change) {
    const box = make("input", { type: "checkbox", onchange: () => change(box.checked) });
    const element = make("label", { className: "labkit-control" }, box, control.label);
    return { element, show: (value) => (box.checked = value) };
  },

  // The panel lays a point over its plot, and calls `place` each time that it has painted.
  Point(control, change) {
    const hint = `${control.label}: drag, or use the arrow keys`;
    const element = make("button", { className: "labkit-point", title: hint, ariaLabel: hint });
    const within = (value, low, size) => Math.min(Math.max(value, low), low + size);
    let [frame, value] = [null, control.value];
    const point = {
      element,
      pixel() {
        const [u, v] = frame.toPixel(...value);
        return [within(u, frame.x, frame.w), within(v, frame.y, frame.h)];
      },
      place(newFrame) {
        frame = newFrame;
        point.show(value);
      },
      show(newValue) {
        value = newValue;
        if (frame) [element.style.left, element.style.top] = point.pixel().map((n) => `${n}px`);
      },
      moveTo(u, v) {
        point.show(frame.toData(within(u, frame.x, frame.w), within(v, frame.y, frame.h)));
        change(value);
      },
    };
    element.onkeydown = (event) => {
      const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
      if (!(event.key in arrows) || isShortcut(event)) return;
      event.preventDefault();
      const pixels = event.shiftKey ? 20 : 4;
      point.moveTo(...point.pixel().map((n, axis) => n + pixels * arrows[event.key][axis]));
    };
    return point;
  },
};

/** A canvas on which a press takes hold of the nearest of the given points. */
function makeStage(points) {
  const canvas = make("canvas", { role: "img" });
  const element = make("div", { className: "labkit-plot" }, canvas, ...points.map((p) => p.element));
  element.classList.toggle("labkit-draggable", points.length > 0);
  let held = null;
  const position = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  element.onpointerdown = (event) => {
    if (!points.length || event.button !== 0) return;
    const [u, v] = position(event);
    const distance = (point) => Math.hypot(point.pixel()[0] - u, point.pixel()[1] - v);
    held = points.reduce((a, b) => (distance(a) <= distance(b) ? a : b));
    event.preventDefault();
    element.setPointerCapture(event.pointerId);
    held.element.focus({ preventScroll: true });
    held.moveTo(u, v);
  };
  element.onpointermove = (event) => held?.moveTo(...position(event));
  element.onlostpointercapture = () => {
    held?.release?.();
    held = null;
  };
  return { element, canvas, points };
}
