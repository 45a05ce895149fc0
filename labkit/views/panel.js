// Lays out a panel, sends changes to Python, and paints the frames that come back.

const REPLY_TIMEOUT_MS = 1000;

function render({ model, el }) {
  // One request is out at a time, and later changes wait in `unsent`, so a drag never queues up.
  let unsent = {};
  let overdue = null;
  function send() {
    if (overdue !== null || !Object.keys(unsent).length) return;
    model.send(unsent);
    unsent = {};
    root.ariaBusy = "true";
    overdue = setTimeout(() => {
      caption.textContent = "Waiting for Python. If no cell is running, run this one again.";
    }, REPLY_TIMEOUT_MS);
  }

  const controls = model.get("_controls").map((control) => {
    const change = (value) => {
      unsent[control.name] = value;
      send();
    };
    return Object.assign(BUILDERS[control.kind](control, change), { control });
  });
  const inputs = controls.filter(({ control }) => control.kind !== "Point");
  const row = make("div", { className: "labkit-plots" });
  const caption = make("div", { className: "labkit-caption", role: "status" });
  const form = make("div", { className: "labkit-controls" }, ...inputs.map((c) => c.element));
  const root = make("div", { className: "labkit-panel" }, form, row, caption);
  el.append(root);
  keepUsedKeys(el);
  hideStill(model, el);

  const stages = [];
  function paint() {
    const { plots } = model.get("_frame");
    while (stages.length > plots.length) stages.pop().element.remove();
    while (stages.length < plots.length) {
      const points = controls.filter(({ control }) => control.plot === stages.length);
      stages.push(makeStage(points));
      stages.at(-1).element.style.height = `${model.get("_plot_height")}px`;
      row.append(stages.at(-1).element);
    }
    stages.forEach(({ element }, k) => (element.style.flexGrow = plots[k].width));
    stages.forEach(({ canvas, points }, k) => {
      canvas.ariaLabel = plots[k].title || `${plots[k].ylabel} against ${plots[k].xlabel}`;
      const frame = paintPlot(canvas, plots[k]);
      for (const point of points) point.place(frame);
    });
  }

  function receive() {
    const frame = model.get("_frame");
    clearTimeout(overdue);
    overdue = null;
    for (const { control, show } of controls) {
      if (!(control.name in unsent)) show(frame.values[control.name]);
    }
    send();
    caption.textContent = frame.problem || frame.caption;
    root.classList.toggle("labkit-problem", Boolean(frame.problem));
    paint();
    root.ariaBusy = String(overdue !== null);
  }

  model.on("change:_frame", receive);
  const [sizes, themes] = [new ResizeObserver(paint), new MutationObserver(paint)];
  sizes.observe(row);
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  receive();
  return () => {
    model.off("change:_frame", receive);
    sizes.disconnect();
    themes.disconnect();
  };
}

export default { render };
