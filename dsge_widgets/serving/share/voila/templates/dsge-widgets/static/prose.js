// Finishes the prose: equations and tables fit their column, punctuation stays with its formula,
// and a heading that names JupyterLab is followed by the way there. None of it needs a kernel.
"use strict";
document.addEventListener("DOMContentLoaded", () => {
  const SMALLEST = 0.68; // Below this share of its size an equation scrolls instead.
  const overflows = (box) => box.scrollWidth > box.clientWidth + 1;

  // A line may break after a formula, which would leave its comma at the start of the next.
  function tiePunctuation(prose) {
    const loose = ":not(.course-tied) > mjx-container:not([display])";
    for (const formula of prose.querySelectorAll(loose)) {
      const text = formula.nextSibling;
      const marks = text?.nodeType === Node.TEXT_NODE && text.data.match(/^[,.;:?!)%]+/);
      if (!marks) continue;
      text.splitText(marks[0].length);
      const tie = Object.assign(document.createElement("span"), { className: "course-tied" });
      formula.before(tie);
      tie.append(formula, text);
    }
  }

  // Each row of a stacked table is a block, in which every cell repeats its column's heading.
  function stack(table) {
    const headings = table.tHead?.rows[0].cells ?? [];
    for (const row of table.tBodies[0]?.rows ?? []) {
      for (const cell of [...row.cells].slice(1)) {
        if (cell.querySelector(".course-column")) continue;
        const name = Object.assign(document.createElement("span"), { className: "course-column" });
        name.append(...(headings[cell.cellIndex]?.cloneNode(true).childNodes ?? []));
        const value = document.createElement("span");
        value.append(...cell.childNodes);
        cell.append(name, value);
      }
    }
    table.classList.add("course-stacked");
  }

  // Each step measures all boxes and then changes them, so that the page is laid out few times.
  function fit() {
    const boxes = [
      ...document.querySelectorAll('.course-prose :is(mjx-container[display="true"], table:not(.dataframe))'),
    ];
    const focused = document.activeElement;
    for (const box of boxes) {
      box.classList.remove("course-tight", "course-stacked", "course-scrolls");
      box.style.removeProperty("--course-fit");
      if (box !== focused) box.removeAttribute("tabindex");
    }
    const wide = boxes.filter(overflows);
    for (const box of wide) box.classList.add("course-tight");
    const shares = wide.filter(overflows).map((box) => [box, box.clientWidth / box.scrollWidth]);
    for (const [box, share] of shares) {
      if (box.matches("table")) stack(box);
      else box.style.setProperty("--course-fit", Math.max(SMALLEST, 0.98 * share));
    }
    for (const box of wide.filter(overflows)) {
      box.classList.add("course-scrolls");
      box.tabIndex = 0;
    }
  }

  let timer = 0;
  function fitSoon() {
    clearTimeout(timer);
    timer = setTimeout(fit, 60);
  }

  const way = document.getElementById("course-lab");
  for (const heading of document.querySelectorAll(".course-prose > :is(h1, h2, h3)")) {
    if (way && heading.textContent.includes("JupyterLab")) {
      heading.after(way.content.cloneNode(true));
    }
  }
  for (const prose of document.querySelectorAll(".course-prose")) {
    const finish = () => {
      tiePunctuation(prose);
      fitSoon();
    };
    new MutationObserver(finish).observe(prose, { childList: true, subtree: true });
    finish();
  }
  // The bar is as wide as the window, and changes in height only with the projector mode.
  new ResizeObserver(fitSoon).observe(document.querySelector(".course-bar"));
  document.addEventListener("toggle", fitSoon, true);
  document.fonts.addEventListener("loadingdone", fitSoon);
});
