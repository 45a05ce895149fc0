// A prediction's form. Python has escaped every piece of HTML that it sends.

const SLOW_REPLY_MS = 1000;

function render({ model, el }) {
  const { question, choices, unit } = model.get("_asked");
  const inputs = choices.map(({ value, html }) =>
    make(
      "label",
      {},
      make("input", { type: "radio", name: "guess", value }),
      make("span", { innerHTML: html }),
    ),
  );
  if (!choices.length) {
    const field = make("input", { name: "guess", size: 8, autocomplete: "off" });
    inputs.push(make("label", {}, "Your guess", field, unit));
  }
  const button = make("button", { type: "submit" }, "Commit");
  const entry = make("div", {}, ...inputs, button);
  const legend = make("legend", { innerHTML: question });
  const outcome = make("div", { className: "labkit-outcome", role: "status", tabIndex: -1 });
  const form = make("form", { className: "labkit-ballot mathjax_ignore" });
  form.append(make("fieldset", {}, legend, entry), outcome);
  el.append(form);
  keepUsedKeys(el);
  hideStill(model, el);

  let overdue = null;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    model.send({ guess: new FormData(form).get("guess") ?? "" });
    clearTimeout(overdue);
    overdue = setTimeout(() => {
      outcome.textContent = "Waiting for Python. If no cell is running, run this one again.";
    }, SLOW_REPLY_MS);
  });

  function complain({ problem }) {
    clearTimeout(overdue);
    outcome.textContent = problem;
  }

  function show() {
    clearTimeout(overdue);
    outcome.innerHTML = model.get("_outcome");
    if (outcome.innerHTML && entry.contains(document.activeElement)) outcome.focus();
    entry.hidden = Boolean(outcome.innerHTML);
    form.classList.toggle("labkit-undecided", !entry.hidden);
  }

  model.on("msg:custom", complain);
  model.on("change:_outcome", show);
  show();
  return () => {
    model.off("msg:custom", complain);
    model.off("change:_outcome", show);
  };
}

export default { render };
