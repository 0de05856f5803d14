// Gets a page ready for paper. bqplot draws a chart only once it has been in the window, and
// cannot draw while the browser prints. So charts are slipped into the window beforehand, unseen.
"use strict";
document.addEventListener("DOMContentLoaded", () => {
  const QUIET = 2500; // milliseconds without input, before charts are drawn in the background
  const button = document.getElementById("course-print");
  const all = (selector, scope = document) => [...scope.querySelectorAll(selector)];
  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
  const isDrawn = (chart) => chart.querySelector(".axis");
  let lastInput = performance.now();

  async function showUnseen(element, isReady, patience) {
    if (element.style.translate) return;
    const { top } = element.getBoundingClientRect();
    Object.assign(element.style, { translate: `0 ${-top}px`, opacity: 0, pointerEvents: "none" });
    const deadline = performance.now() + patience;
    do await pause(100);
    while (!isReady() && performance.now() < deadline);
    await pause(250); // bqplot lays a figure out again once it has a size.
    Object.assign(element.style, { translate: "", opacity: "", pointerEvents: "" });
  }

  // For the browser's own Print command, which gives no time. It asks nothing of the kernel.
  async function drawWhenQuiet() {
    for (;;) {
      await pause(QUIET);
      const isQuiet = () => performance.now() - lastInput > QUIET && !document.hidden && !button.disabled;
      for (const view of all(".dw-view")) {
        const { top, bottom } = view.getBoundingClientRect();
        if (!isQuiet() || (bottom > 0 && top < innerHeight)) continue;
        const charts = all(".dw-chart", view).filter((chart) => !isDrawn(chart));
        await Promise.all(charts.map((chart) => showUnseen(chart, () => isDrawn(chart), 1000)));
      }
    }
  }

  // This also computes the slow views.
  async function printHandout() {
    if (button.disabled) return;
    Object.assign(button, { disabled: true, textContent: "Preparing…" });
    const patience = document.body.dataset.state === "ready" ? 60_000 : 1000;
    const isReady = (view) => view.dataset.status === "" && all(".dw-chart", view).every(isDrawn);
    await Promise.all(all(".dw-view").map((view) => showUnseen(view, () => isReady(view), patience)));
    print();
    Object.assign(button, { disabled: false, textContent: "Print" });
  }

  // Paper is white, whatever the theme.
  let theme = "true";
  addEventListener("beforeprint", () => {
    theme = document.body.dataset.jpThemeLight;
    document.body.dataset.jpThemeLight = "true";
  });
  addEventListener("afterprint", () => (document.body.dataset.jpThemeLight = theme));

  button.addEventListener("click", printHandout);
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || event.shiftKey) return;
    event.preventDefault();
    printHandout();
  });
  for (const type of ["keydown", "pointerdown", "pointermove", "wheel", "scroll"]) {
    addEventListener(type, () => (lastInput = performance.now()), { capture: true, passive: true });
  }
  drawWhenQuiet();
});
