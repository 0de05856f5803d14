// The form of an exercise or a prediction. Native controls give it the keyboard.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addReply(form) {
  const reply = add(form, "p", { className: "dw-reply" });
  reply.setAttribute("role", "status");
  return (verdict, text) => {
    form.dataset.verdict = verdict;
    reply.textContent = text;
  };
}

function exercise(form, model) {
  form.classList.add("dw-exercise");
  const label = add(form, "label");
  add(label, "b", { textContent: "Your answer" });
  const input = add(label, "input", { type: "text", autocomplete: "off", spellcheck: false });
  add(label, "span", { textContent: model.get("_unit") });
  add(form, "button", { textContent: "Check" });
  const say = addReply(form);
  const show = () => say(model.get("_verdict"), model.get("feedback"));
  input.addEventListener("input", () => say("", ""));
  form.addEventListener("submit", () => {
    say("", "Checking…");
    model.send(input.value);
  });
  // The message comes also when the feedback is the same as last time.
  model.on("change:feedback change:_verdict msg:custom", show);
  show();
}

function prediction(form, model) {
  form.classList.add("dw-prediction");
  const group = add(form, "fieldset");
  const legend = add(group, "legend");
  add(legend, "b", { textContent: "Predict. " });
  legend.append(model.get("question"));
  model.get("options").forEach((text, value) => {
    const label = add(group, "label");
    add(label, "input", { type: "radio", name: "choice", value });
    label.append(text);
  });
  const button = add(form, "button", { textContent: "Reveal", disabled: true });
  const say = addReply(form);
  group.addEventListener("change", () => {
    button.disabled = false;
    say("", "Now test it below, before you reveal the answer.");
  });
  form.addEventListener("submit", () => {
    const answer = model.get("answer");
    if (Number(form.elements.choice.value) === answer) say("right", "You predicted it.");
    else say("wrong", `Not so. The answer is: ${model.get("options")[answer]}`);
  });
}

function render({ model, el }) {
  const form = add(el, "form", { className: "dw-card mathjax_ignore" });
  // JupyterLab would take the arrow keys for itself, and it stops Enter from submitting a form.
  form.dataset.lmSuppressShortcuts = "true";
  form.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key !== "Enter" || event.target.type !== "text") return;
    event.preventDefault();
    form.requestSubmit();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  (model.get("options") ? prediction : exercise)(form, model);
}

export default { render };
