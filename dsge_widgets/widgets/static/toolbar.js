// The tools of a view, and the watch on its sliders and on whether it is in sight.

const ICONS = {
  pin: "M9 4h6l-1 6 3 3v1H7v-1l3-3zM12 14v6",
  reset: "M5 5v5h5M5.6 10A7 7 0 1 1 5.3 14",
  csv: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  png: "M4 5h16v14H4zM4 16l5-5 4 4 2-2 5 5",
  python: "M8.5 7.5 4 12l4.5 4.5M15.5 7.5 20 12l-4.5 4.5",
  link: "M10 14l4-4M11 7l1.5-1.5a4 4 0 0 1 6 6L17 13M13 17l-1.5 1.5a4 4 0 0 1-6-6L7 11",
};
const STATUS = { busy: "Computing…", waiting: "Let go to update", stale: "Computing…" };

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
      model.send({ id, ask, detail });
    });
}

function download(blob, name) {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(blob);
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
}

function watchSliders(root, ask, signal) {
  const press = (event) => {
    if (!event.target.closest(".noUi-target")) return;
    root.dataset.held = "yes";
    ask("hold", true);
  };
  // ipywidgets sends a slider's latest value once the kernel has dealt with the one before, and
  // drops those between. The round trip lets that last value arrive ahead of the release.
  const lift = async () => {
    if (!root.dataset.held) return;
    delete root.dataset.held;
    await ask("ping");
    if (!root.dataset.held) ask("hold", false);
  };
  root.addEventListener("pointerdown", press, { capture: true, signal });
  for (const type of ["pointerup", "pointercancel"]) {
    window.addEventListener(type, () => setTimeout(lift), { capture: true, signal });
  }
}

// Neither ipywidgets nor bqplot names its sliders and charts, or lets a chart take the focus.
function keepAccessible(root, signal) {
  const set = (node, name, value) =>
    node.getAttribute(name) === value || node.setAttribute(name, value);
  const mend = () => {
    for (const handle of root.querySelectorAll(".noUi-handle")) {
      set(
        handle,
        "aria-label",
        handle.closest(".widget-slider")?.querySelector("label").textContent ?? "",
      );
    }
    for (const chart of root.querySelectorAll(".dw-chart")) {
      const title = chart.querySelector(".mainheading")?.textContent || "Chart";
      set(chart, "tabindex", "0");
      set(chart, "role", "group");
      set(chart, "aria-label", `${title}. The arrow keys read its values.`);
    }
    for (const tab of root.querySelectorAll(".dw-tabs button")) {
      set(tab, "aria-pressed", `${tab.classList.contains("mod-active")}`);
    }
  };
  const observer = new MutationObserver(mend);
  observer.observe(root, { childList: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  mend();
}

// A view out of sight waits. A quick one catches up when the page has been quiet for a moment.
function watchSight(root, model, ask, signal) {
  const report = (inSight) => {
    model.set("in_sight", inSight);
    model.save_changes();
  };
  const observer = new IntersectionObserver((entries) => report(entries.at(-1).isIntersecting), {
    rootMargin: "150px",
  });
  observer.observe(root);
  const place = [...document.querySelectorAll(".dw-view")].indexOf(root);
  const timer = setInterval(
    () => {
      const quiet = !document.querySelector(".dw-view[data-held]");
      if (quiet && model.get("status") === "stale" && !model.get("slow")) ask("catch up");
    },
    1000 + 150 * place,
  );
  signal.addEventListener("abort", () => {
    observer.disconnect();
    clearInterval(timer);
    report(false);
  });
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
  addTool("csv", "CSV", "Download the numbers", async () => {
    const { name, csv } = await ask("export");
    // The byte-order mark tells Excel that the file is UTF-8.
    if (csv) download(new Blob(["\ufeff", csv], { type: "text/csv" }), `${name}.csv`);
  });
  addTool("png", "PNG", "Download a picture", async () => {
    const { name, caption } = await ask("export");
    download(await snapshot(root, caption), `${name}.png`);
  });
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
    if (root) root.dataset.status = model.get("status");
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
    watchSight(root, model, ask, signal);
    keepAccessible(root, signal);
    if (model.get("reports")) ask("notices");
    if (model.get("wanted")) stayInSight(root);
  });
  placed.observe(el);
  return () => {
    placed.disconnect();
    stop.abort();
  };
}

// Keep the view that a link names at the top while the page fills in, until the reader takes over.
function stayInSight(root) {
  const observer = new ResizeObserver(() => root.scrollIntoView());
  observer.observe(document.body);
  const release = () => observer.disconnect();
  for (const type of ["wheel", "pointerdown", "keydown"])
    addEventListener(type, release, { once: true });
  setTimeout(release, 6000);
}

export default { render };
