// The live panel. Each message to Python echoes the token of the last frame. That is the heartbeat:
// when the messages cease, for whatever reason, the motors stop.

const REPLY_TIMEOUT_MS = 1500;
const MAX_UNANSWERED = 12; // messages on their way: enough to keep the pace over a slow link
const RETRY_MS = 3000;
const DRAG_MS = 50; // between messages while something is being moved
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const HANDLES = {
  hand: { label: "Hand", plot: 0 },
  obstacle: { label: "Obstacle", plot: 0 },
  pad: { label: "Pad", plot: 1 },
};
const NO_ANSWER =
  "Python does not answer, and without an answer the motors stop. " +
  "If no cell is running, run this one again.";

/** A point that follows Python until it is held. `change` gets its place, and null on release. */
function makeHandle(name, change) {
  const control = { ...HANDLES[name], value: [0, 0] };
  let held = false;
  const hold = (place) => {
    held = true;
    change(place);
  };
  const point = BUILDERS.Point(control, hold);
  const { element } = point;
  const keys = new Set();
  const release = () => {
    keys.clear();
    if (held) change(null);
    held = false;
  };
  Object.assign(element, { name, onblur: release });
  // Enter and Space let go, as lifting the mouse button does.
  element.onclick = (event) => event.detail === 0 && release();
  if (name === "pad") {
    element.onkeydown = element.onkeyup = (event) => {
      if (!(event.key in ARROWS) || (event.type === "keydown" && isShortcut(event))) return;
      event.preventDefault();
      keys[event.type === "keydown" ? "add" : "delete"](event.key);
      const place = [0, 1].map((axis) => [...keys].reduce((sum, k) => sum + ARROWS[k][axis], 0));
      point.show(place);
      if (keys.size) hold(place);
      else release();
    };
  }
  const follow = (place) => held || !place || point.show(place);
  return { ...point, name, plot: control.plot, release, follow };
}

function render({ model, el }) {
  const layout = model.get("_layout");
  let frame = layout.first;
  let unsent = { values: {}, handles: {} };
  const changedIn = {}; // for each control, the serial of the last message that changed it
  let [asked, serial, answered, tokenCame, painted] = [0, 0, 0, performance.now(), 0];
  let [onScreen, silent] = [false, false];
  let [next, overdue, repaint] = [null, null, null];

  function ask(press) {
    asked = performance.now();
    serial = Math.max(serial, answered) + 1;
    for (const name in unsent.values) changedIn[name] = serial;
    overdue ??= setTimeout(giveUp, REPLY_TIMEOUT_MS);
    model.send({ serial, token: frame.token, held: (asked - tokenCame) / 1000, press, ...unsent });
    unsent = { values: {}, handles: {} };
    schedule();
  }

  function giveUp() {
    silent = true;
    clearTimeout(next);
    showState("no answer", NO_ANSWER);
    overdue = setTimeout(() => {
      overdue = null; // The messages may have been lost with the connection.
      if (isWanted()) ask();
    }, RETRY_MS);
  }

  const hasNews = () => Object.keys({ ...unsent.values, ...unsent.handles }).length > 0;
  const isWatched = () => !document.hidden && (onScreen || frame.evenOffScreen);
  const isWanted = () => hasNews() || (isWatched() && frame.pace);

  /** Send the next message when it is due, unless Python is behind or nobody is looking. */
  function schedule() {
    clearTimeout(next);
    const behind = overdue !== null && (silent || serial - answered >= MAX_UNANSWERED);
    if (behind || !isWanted()) return;
    next = setTimeout(ask, asked + (hasNews() ? DRAG_MS : frame.pace) - performance.now());
  }

  const changer = (kind, name) => (value) => {
    unsent[kind][name] = value;
    schedule();
  };
  const controls = layout.controls.map((control) => ({
    name: control.name,
    ...BUILDERS[control.kind](control, changer("values", control.name)),
  }));
  const handles = layout.handles.map((name) => makeHandle(name, changer("handles", name)));
  const stages = [0, 1, 2, 3].map((k) => makeStage(handles.filter(({ plot }) => plot === k)));
  const buttons = frame.buttons.map(({ name }) => make("button", { name }));
  for (const button of buttons) {
    button.onclick = () => (button.name === "stop" || button.ariaDisabled !== "true") && ask(button.name);
  }

  const div = (className, ...children) => make("div", { className }, ...children);
  const elements = (parts) => parts.map((part) => part.element);
  const [state, caption] = [div("labkit-state"), div("labkit-caption")];
  state.role = "status";
  const root = div(
    `labkit-panel labkit-live${layout.real ? " labkit-real" : ""}`,
    div("labkit-toolbar", div("labkit-badge", layout.badge), state, div("labkit-buttons", ...buttons)),
    div("labkit-controls", ...elements(controls)),
    div("labkit-plots", ...elements(stages.slice(0, 2))),
    div("labkit-plots labkit-strips", ...elements(stages.slice(2))),
    caption,
  );
  el.append(root);
  keepUsedKeys(el);
  hideStill(model, el);

  function showState(name, text) {
    if (root.dataset.state !== name) root.dataset.state = state.textContent = name;
    if (caption.textContent !== text) caption.textContent = text;
  }

  function paint() {
    stages.forEach(({ element }, k) => (element.style.flexGrow = frame.plots[k].width));
    stages.forEach(({ canvas, points }, k) => {
      const plot = frame.plots[k];
      canvas.ariaLabel = plot.title || (plot.ylabel ? `${plot.ylabel} against ${plot.xlabel}` : "The rig");
      const axes = paintPlot(canvas, plot);
      for (const handle of points) {
        handle.place(axes);
        handle.follow(frame.handles[handle.name]);
      }
    });
  }

  function show() {
    if (!silent) showState(frame.state, frame.caption);
    frame.buttons.forEach(({ label, enabled, on }, k) => {
      if (buttons[k].textContent !== label) buttons[k].textContent = label;
      Object.assign(buttons[k], { ariaDisabled: !enabled, ariaPressed: on });
    });
    for (const { name, show } of controls) {
      if (answered >= (changedIn[name] ?? 0) && !(name in unsent.values)) show(frame.values[name]);
    }
    if (onScreen || !painted) paint();
    root.dataset.frame = ++painted;
  }

  function receive(news) {
    frame = { ...frame, ...news };
    if (news.token) tokenCame = performance.now();
    if (news.serial > answered) {
      [answered, silent] = [news.serial, false];
      clearTimeout(overdue);
      overdue = answered < serial ? setTimeout(giveUp, REPLY_TIMEOUT_MS) : null;
    }
    schedule();
    if (!news.state) return; // only a receipt
    // A slow browser skips frames, so that they cannot pile up in front of the heartbeat.
    cancelAnimationFrame(repaint);
    repaint = requestAnimationFrame(show);
  }

  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  const stopOnEscape = ({ key }) => key === "Escape" && frame.state === "armed" && ask("stop");
  window.addEventListener("keydown", stopOnEscape, options);
  document.addEventListener("visibilitychange", schedule, options);
  const observers = [
    new IntersectionObserver((entries) => {
      onScreen = entries.at(-1).isIntersecting;
      if (onScreen) paint();
      schedule();
    }),
    new ResizeObserver(paint),
  ];
  for (const observer of observers) observer.observe(root);
  observers.push(new MutationObserver(paint));
  observers.at(-1).observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  model.on("msg:custom", receive);
  show();

  return () => {
    model.off("msg:custom", receive);
    listening.abort();
    cancelAnimationFrame(repaint);
    for (const observer of observers) observer.disconnect();
    for (const timer of [next, overdue]) clearTimeout(timer);
  };
}

export default { render };
