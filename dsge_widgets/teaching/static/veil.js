// Hides what follows an open prediction, up to the next section or prediction. All state is in
// the document, since each card has its own copy of this script.

const HEADING = ":is(h1, h2)";

function linkLiftsVeil() {
  const query = new URLSearchParams(location.search);
  const isSetting = (name) => !NOT_SETTINGS.includes(name) && !/^(voila-|utm_)/.test(name);
  return query.get("reveal") === "all" || [...query.keys()].some(isSetting);
}

const cellOf = (form) => form.closest(".jp-Cell") ?? form.closest("main > *");

// In JupyterLab code stays in view, so that it can be run and edited.
function piecesOf(cell) {
  if (cell.matches(".jp-Cell")) {
    return cell.querySelectorAll(".jp-Cell-outputWrapper, .jp-MarkdownOutput > *");
  }
  return cell.querySelector(`:scope > ${HEADING}`) ? cell.children : [cell];
}

// JupyterLab takes distant cells out of the document, and one of those may be a heading.
function follows(cell, previous) {
  const index = cell.dataset.windowedListIndex;
  return index === undefined || Number(index) === Number(previous?.dataset.windowedListIndex) + 1;
}

function drawVeils(cells) {
  let veiled = false;
  for (const cell of cells.children) {
    const prediction = cell.querySelector(".dw-prediction");
    if (prediction || !follows(cell, cell.previousElementSibling)) veiled = false;
    for (const piece of piecesOf(cell)) {
      if (piece.matches(HEADING)) veiled = false;
      piece.classList.toggle("dw-veiled", veiled);
    }
    if (prediction) veiled = "veils" in prediction.dataset;
  }
}

// Returns a function that puts the veil in place or lifts it.
function keepVeil(form, signal) {
  let cells = null;
  const draw = () => cells && drawVeils(cells);
  const changes = new MutationObserver(draw);
  // A card is rendered before it has a place in the page.
  const placed = new ResizeObserver(() => {
    const cell = cellOf(form);
    if (!cell) return;
    placed.disconnect();
    cells = cell.parentElement;
    changes.observe(cells, { childList: true });
    requestAnimationFrame(() => {
      draw();
      delete cell.dataset.awaitsVeil;
    });
  });
  placed.observe(form);
  signal?.addEventListener("abort", () => {
    placed.disconnect();
    changes.disconnect();
    delete form.dataset.veils;
    draw();
  });
  return (veils) => {
    form.toggleAttribute("data-veils", veils);
    draw();
  };
}

