// The tools of a view.

const ICONS = {
  pin: "M9 4h6l-1 6 3 3v1H7v-1l3-3zM12 14v6",
  reset: "M5 5v5h5M5.6 10A7 7 0 1 1 5.3 14",
  csv: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  png: "M4 5h16v14H4zM4 16l5-5 4 4 2-2 5 5",
  svg: "M4 18C10 18 14 6 20 6M3 17h2v2H3zM19 5h2v2h-2z",
  pdf: "M6 3h8l4 4v14H6zM14 3v4h4M9 13h6M9 17h6",
  python: "M8.5 7.5 4 12l4.5 4.5M15.5 7.5 20 12l-4.5 4.5",
  link: "M10 14l4-4M11 7l1.5-1.5a4 4 0 0 1 6 6L17 13M13 17l-1.5 1.5a4 4 0 0 1-6-6L7 11",
};
const STATUS = {
  busy: "Computing…",
  waiting: "Let go to update",
  stale: "Computing…",
  awaiting: "Finding the true solution…",
};

// Returns a function that sends a request to Python and resolves to the reply.
function connect(model, signal) {
  const waiting = new Map();
  const receive = ({ id, result }) => {
    waiting.get(id)?.(result);
    waiting.delete(id);
  };
  model.on("msg:custom", receive);
  signal.addEventListener("abort", () => model.off("msg:custom", receive));
  return (ask, detail) =>
    new Promise((resolve) => {
      const id = Math.random().toString(36);
      waiting.set(id, resolve);
      try {
        if (!signal.aborted) model.send({ id, ask, detail });
      } catch {
        waiting.delete(id); // The kernel is gone, as it is once the page is being left.
      }
    });
}

function download(blob, name) {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(blob);
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
}

function render({ model, el }) {
  const stop = new AbortController();
  const { signal } = stop;
  const ask = connect(model, signal);
  const title = element("h3", "dw-title");
  const status = element("span", "dw-status");
  const tools = element("div", "dw-tools");
  const drawer = element("div", "dw-drawer");
  const text = element("pre", "");
  const copy = element("button", "dw-copy", "Copy");
  let root = null;
  status.setAttribute("role", "status");
  text.tabIndex = 0;
  drawer.append(text, copy);
  el.append(title, status, tools, drawer);

  const toggle = (name) => {
    model.set({ drawer: model.get("drawer") === name ? "" : name, text: "" });
    model.save_changes();
  };
  const buttons = {};
  const addTool = (name, label, hint, action) => {
    const button = (buttons[name] = element("button", `dw-tool-${name}`));
    button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
    button.append(element("span", "", label));
    button.title = hint;
    button.addEventListener("click", action);
    tools.append(button);
  };
  addTool("pin", "Pin", "Keep what is shown, to compare", () => ask("pin"));
  addTool("reset", "Reset", "Back to the default settings", () => ask("reset"));
  const save = async (kind) => {
    status.textContent = STATUS.busy;
    root.dataset.saving = "yes";
    const file = (await ask("export", kind)) ?? { refusal: "This could not be saved" };
    if (file.content) {
      download(new Blob([Uint8Array.from(atob(file.content), (c) => c.charCodeAt(0))]), file.name);
    } else if (!file.refusal) {
      // The truth may have come only just ahead of the reply, and is yet to be painted.
      for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
      download(await snapshot(root, file.caption), file.name);
    }
    if (file.refusal) status.textContent = file.refusal;
    else delete root.dataset.saving;
  };
  addTool("csv", "CSV", "Download the numbers", () => save("csv"));
  addTool("png", "PNG", "Download a picture of the screen", () => save("png"));
  addTool("svg", "SVG", "Download a figure for a slide or a web page", () => save("svg"));
  addTool("pdf", "PDF", "Download a figure for a paper", () => save("pdf"));
  addTool("python", "Python", "Show the code that gives these numbers", () => toggle("python"));
  if (model.get("linked")) {
    addTool("link", "Link", "Show a link to these settings", () => toggle("link"));
  }
  copy.addEventListener("click", async () => {
    getSelection().selectAllChildren(text);
    // Pages served over plain HTTP have no clipboard API.
    await (navigator.clipboard?.writeText(text.textContent) ?? Promise.reject()).catch(() =>
      document.execCommand("copy"),
    );
    copy.textContent = "Copied";
  });

  const showStatus = () => {
    status.textContent = STATUS[model.get("status")] ?? "";
    if (!root) return;
    root.dataset.status = model.get("status");
    delete root.dataset.saving;
  };
  const showRest = () => {
    const open = model.get("drawer");
    const address =
      open === "link" && model.get("text") ? `${location.origin}${location.pathname}?` : "";
    title.textContent = model.get("title");
    text.textContent = address + model.get("text");
    copy.textContent = "Copy";
    drawer.dataset.open = open;
    buttons.pin.lastChild.textContent = model.get("pinned") ? "Unpin" : "Pin";
    buttons.pin.setAttribute("aria-pressed", model.get("pinned"));
    for (const name of ["python", "link"])
      buttons[name]?.setAttribute("aria-expanded", open === name);
  };
  model.on("change:status", showStatus);
  model.on("change:title change:text change:drawer change:pinned", showRest);
  showRest();

  // The bar is rendered before it has a place in the page.
  const placed = new ResizeObserver(() => {
    root = el.closest(".dw-view");
    if (!root) return;
    placed.disconnect();
    root.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the arrow keys for itself
    showStatus();
    watchHover(root, ask, signal);
    watchSliders(root, ask, signal);
    watchSight(root, model, signal);
    followUp(root, model, ask, signal);
    keepAccessible(root, signal);
    keepScalable(root, signal);
    keepTablesWhole(root, signal);
    if (model.get("reports")) ask("notices");
    if (model.get("wanted")) stayInSight(root);
  });
  placed.observe(el);
  return () => {
    placed.disconnect();
    stop.abort();
  };
}

export default { render };
