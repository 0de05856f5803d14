// The watch on a view: on its sliders, on whether it is in sight, and on what its widgets lack.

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
      const slider = handle.closest(".widget-slider");
      const control = handle.closest(".noUi-target").noUiSlider;
      set(handle, "aria-label", slider?.querySelector("label").textContent ?? "");
      if (!control) continue;
      // noUiSlider gives one decimal, which makes zero of every standard deviation.
      const { min, max } = control.options.range;
      const numbers = { now: control.get(true), text: control.get(true), min, max };
      for (const [name, value] of Object.entries(numbers)) {
        set(handle, `aria-value${name}`, `${+Number(value).toPrecision(7)}`);
      }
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
  observer.observe(root, { childList: true, subtree: true, attributeFilter: ["aria-valuenow"] });
  signal.addEventListener("abort", () => observer.disconnect());
  mend();
}

// bqplot lays a chart out some time after its size changes, and never during printing. With a
// viewBox it meanwhile scales to whatever room it has. The margins are those of charts.py.
function keepScalable(root, signal) {
  const fit = (plot) => {
    const [width, height] = [plot.width.baseVal.value + 90, plot.height.baseVal.value + 74];
    if (width <= 90 || height <= 74) return;
    for (const svg of plot.closest(".dw-chart")?.querySelectorAll(":scope > svg") ?? []) {
      svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    }
  };
  const observer = new MutationObserver((changes) => {
    for (const { target } of changes) if (target.matches(".plotarea_events")) fit(target);
  });
  observer.observe(root, { subtree: true, attributeFilter: ["width", "height"] });
  signal.addEventListener("abort", () => observer.disconnect());
  root.querySelectorAll(".plotarea_events").forEach(fit);
}

// On a narrow page the stylesheet stacks the cells of a table that would be cut off.
function keepTablesWhole(root, signal) {
  const fit = () => {
    for (const table of root.querySelectorAll(".dw-table")) {
      table.classList.remove("dw-stacked");
      if (root.offsetWidth > 700 || table.offsetWidth <= table.parentNode.offsetWidth + 1) continue;
      table.classList.add("dw-stacked");
      const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
      for (const cell of table.querySelectorAll("td")) {
        cell.dataset.heading = headings[cell.cellIndex];
      }
    }
  };
  const changes = new MutationObserver(fit);
  changes.observe(root, { childList: true, subtree: true });
  addEventListener("resize", fit, { signal });
  signal.addEventListener("abort", () => changes.disconnect());
  fit();
}

// A view out of sight waits.
function watchSight(root, model, signal) {
  const report = (inSight) => {
    model.set({ in_sight: inSight, on_page: !signal.aborted });
    model.save_changes();
  };
  const observer = new IntersectionObserver((entries) => report(entries.at(-1).isIntersecting), {
    rootMargin: "150px",
  });
  observer.observe(root);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    report(false);
  });
}

// A slow view in sight is asked for at once. The rest waits until the hand has been still for so many
// milliseconds: the truth of a view in sight, the quick views out of sight, and what those lack.
const STILL = { released: 200, held: 500, quick: 1000, slow: 4000, perView: 150 };

function followUp(root, model, ask, signal) {
  let touched = performance.now();
  const touch = (event) => {
    const isHeld = document.querySelector(".dw-view[data-held]");
    if (event.type === "pointermove" ? isHeld : event.target.closest?.(".dw-side")) {
      touched = performance.now();
    }
  };
  for (const type of ["pointerdown", "pointermove", "keydown", "change"]) {
    document.addEventListener(type, touch, { capture: true, passive: true, signal });
  }
  const turn = STILL.perView * [...document.querySelectorAll(".dw-view")].indexOf(root);
  const due = () => {
    const still = performance.now() - touched;
    const isHeld = document.querySelector(".dw-view[data-held]");
    const status = model.get("status");
    if (status === "awaiting" && model.get("in_sight")) {
      return still > (isHeld ? STILL.held : STILL.released) && "finish";
    }
    if (isHeld) return false;
    if (model.get("in_sight")) return status === "stale" && "finish";
    if (status === "stale" && !model.get("slow")) return still > STILL.quick + turn && "catch up";
    return still > STILL.slow + turn && "finish";
  };
  let running = false;
  const follow = async () => {
    if (running) return;
    running = true;
    while (!signal.aborted && ["awaiting", "stale"].includes(model.get("status"))) {
      await new Promise((resolve) => setTimeout(resolve, model.get("in_sight") ? 60 : 300));
      const request = due();
      // A reply is lost if the connection drops.
      const patience = new Promise((resolve) => request && setTimeout(resolve, 5000));
      if (request) await Promise.race([ask(request), patience]);
    }
    running = false;
  };
  model.on("change:status", follow);
  follow();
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
