// Brings the form of an exercise or a prediction to life. Native controls give it the keyboard.

const VEILED = "The rest of this section appears when you predict or skip.";
const NO_KERNEL = "Only a live page can check this. Compare it with the worked solution.";

// The card's entry in the browser's storage, which may be forbidden, full or garbled.
function memory(form, notebook) {
  const page = notebook && !document.body.matches(".course") ? notebook : location.pathname;
  const key = `dsge-widgets:${page}:${form.dataset.key}`;
  return {
    read() {
      try {
        return Object(JSON.parse(localStorage.getItem(key)));
      } catch {
        return {};
      }
    },
    write(state) {
      try {
        if (Object.keys(state).length) localStorage.setItem(key, JSON.stringify(state));
        else localStorage.removeItem(key);
      } catch {
        // The card still works until the page is left.
      }
    },
  };
}

// Each kind of card gets `update`, which shows and stores a state {reply, verdict, feedback,
// opened}, and returns what else it does when a state is shown.
function prediction(form, update, signal) {
  const { reply, skip } = form.elements;
  const reveal = form.querySelector("button");
  const setVeil = keepVeil(form, signal);
  let opened = false;
  form.addEventListener("input", () => update({ reply: reply.value, opened }));
  form.addEventListener("submit", () => {
    const { verdict, feedback } = form.querySelector(":checked + span").dataset;
    update({ reply: reply.value, opened: true, verdict, feedback });
  });
  skip.addEventListener("click", () => {
    update({ reply: reply.value, opened: true, feedback: "Skipped. You can still predict." });
    form.querySelector("[type=reset]").focus({ preventScroll: true });
  });
  return (state) => {
    opened = Boolean(state.opened);
    const veils = !opened && !linkLiftsVeil();
    reveal.disabled = !reply.value;
    skip.hidden = !veils;
    setVeil(veils);
    return veils ? VEILED : "";
  };
}

function exercise(form, update, signal, model) {
  const { reply } = form.elements;
  let waiting = false;
  form.addEventListener("input", () => update({ reply: reply.value }));
  form.addEventListener("submit", () => {
    if (!model) return update({ reply: reply.value, feedback: NO_KERNEL });
    update({ reply: reply.value });
    form.querySelector(".dw-reply").textContent = "Checking…";
    waiting = true;
    model.send(reply.value);
  });
  model?.on("msg:custom", (marked) => {
    waiting = false;
    if (marked.reply === reply.value) update(marked);
  });
  // A check made in Python is shown, but is not the reader's to keep.
  const checked = () => ({ verdict: model.get("_verdict"), feedback: model.get("feedback") });
  model?.on("change:feedback", () => waiting || update(checked(), false));
  return (state, first) => (first && !state.reply && model?.get("feedback")) || "";
}

function activate(form, model, signal) {
  const stored = memory(form, model?.get("_notebook"));
  const clear = form.querySelector("[type=reset]");
  const status = form.querySelector(".dw-reply");
  const show = (state, first) => {
    const otherwise = showRest(state, first);
    const text = state.feedback || otherwise;
    form.dataset.verdict = state.verdict ?? "";
    if (status.textContent !== text) status.textContent = text;
    clear.hidden = !(state.reply || state.opened);
  };
  const update = (state, keep = true) => {
    if (keep) stored.write(state);
    show(state);
  };
  const kind = form.matches(".dw-prediction") ? prediction : exercise;
  const showRest = kind(form, update, signal, model);

  // JupyterLab would take the arrow keys for itself, and it stops Enter from submitting a form.
  form.dataset.lmSuppressShortcuts = "true";
  form.addEventListener("keydown", (event) => {
    if (form.closest(".jp-Cell")) event.stopPropagation();
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    form.querySelector("button").click();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    for (const input of form.querySelectorAll("input")) {
      if (input.type === "radio") input.checked = false;
      else input.value = "";
    }
    if (document.activeElement === clear) form.querySelector("input").focus();
    update({});
  });

  const state = stored.read();
  if (state.reply) form.elements.reply.value = state.reply;
  show(state, true);
}

function render({ model, el }) {
  const stop = new AbortController();
  el.innerHTML = model.get("_html");
  activate(el.firstElementChild, model, stop.signal);
  return () => stop.abort();
}

export default { render };
