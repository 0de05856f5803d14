// The section menu and the projector mode. They need only a <main> whose children are the cells,
// and the bar of frame.html. A section starts at each <h2>.
"use strict";
document.addEventListener("DOMContentLoaded", () => {
  const [menu, pager, toggle] = ["menu", "pager", "projector"].map((name) =>
    document.getElementById(`course-${name}`),
  );
  const main = document.querySelector("main");
  const root = document.documentElement;
  const TAKES_KEYS = "input, textarea, select, [contenteditable], [role=slider], .dw-chart, .dw-scroll";
  const sections = [];
  let current = 0;

  // A cell of prose may end one section and begin the next.
  for (const heading of main.querySelectorAll(":scope > .course-prose > h2")) {
    if (!heading.previousElementSibling) continue;
    const rest = heading.parentElement.cloneNode();
    heading.parentElement.after(rest);
    while (heading.nextSibling) rest.append(heading.nextSibling);
    rest.prepend(heading);
  }
  for (const cell of main.children) {
    const heading = cell.querySelector(sections.length ? ":scope > h2" : ":scope > :is(h1, h2)");
    if (heading || !sections.length) sections.push({ heading, cells: [] });
    sections.at(-1).cells.push(cell);
  }

  const projecting = () => root.classList.contains("course-projecting");
  const inView = () =>
    Math.max(0, sections.findLastIndex(({ cells }) => cells[0].getBoundingClientRect().top < 120));

  function go(index) {
    if (!sections[index]) return;
    current = index;
    sections.forEach(({ cells }, place) => {
      for (const cell of cells) cell.classList.toggle("course-offstage", projecting() && place !== index);
    });
    pager.querySelector("output").value = `${index + 1} of ${sections.length}`;
    const { heading, cells } = sections[index];
    if (projecting() || !index) scrollTo(0, 0);
    else cells[0].scrollIntoView();
    heading?.setAttribute("tabindex", "-1");
    heading?.focus({ preventScroll: true });
    const url = new URL(location.href);
    url.hash = index ? heading.id : "";
    if (projecting()) url.searchParams.set("projector", "on");
    else url.searchParams.delete("projector");
    history.replaceState(null, "", url);
  }

  function project(on, index = on ? inView() : current) {
    root.classList.toggle("course-projecting", on);
    go(index);
  }

  // Filled as it opens, so that maths in a heading is typeset by then.
  function fillMenu() {
    const here = projecting() ? current : inView();
    const items = sections.map(({ heading }, index) => {
      const link = Object.assign(document.createElement("a"), { href: `#${heading?.id ?? ""}` });
      link.append(...(heading?.cloneNode(true).childNodes ?? ["Top"]));
      link.querySelector(".anchor-link")?.remove();
      link.autofocus = index === here;
      link.ariaCurrent = String(index === here);
      link.addEventListener("click", (event) => {
        event.preventDefault();
        menu.hidePopover();
        go(index);
      });
      const item = document.createElement("li");
      item.append(link);
      return item;
    });
    menu.querySelector("ol").replaceChildren(...items);
  }

  // A presenter's clicker sends the Page keys, so they show all of a section before they turn.
  function turn(key) {
    const below = root.scrollHeight - innerHeight - scrollY;
    if (key === "ArrowRight" || (key === "PageDown" && below < 4)) go(current + 1);
    else if (key === "ArrowLeft" || (key === "PageUp" && scrollY < 4)) go(current - 1);
    else if (key === "Escape") project(false);
    else return false;
    return true;
  }

  function onKey(event) {
    const { key, target } = event;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const typing = target.closest("input:not([type=radio]), textarea, select, [contenteditable]");
    if (key === "m" && !typing) return menu.togglePopover();
    if (!projecting() || event.shiftKey || menu.matches(":popover-open")) return;
    if (target.closest(`${TAKES_KEYS}, .course-scrolls`)) {
      if (key === "Escape") target.blur();
    } else if (turn(key)) event.preventDefault();
  }

  // On a page with no cards, such as the contents, it clears the answers of every page.
  function clearAnswers({ target }) {
    const cards = document.querySelectorAll("form.dw-card");
    cards.forEach((form) => form.reset());
    try {
      const keys = cards.length ? [] : Object.keys(localStorage);
      keys.filter((key) => key.startsWith("dsge-widgets:")).forEach((key) => localStorage.removeItem(key));
    } catch {
      // Storage is forbidden, so nothing was kept.
    }
    target.textContent = "Cleared";
  }

  const clear = menu.querySelector("button");
  clear.addEventListener("click", clearAnswers);
  menu.addEventListener("beforetoggle", ({ newState }) => {
    if (newState !== "open") return;
    fillMenu();
    const scope = document.querySelector("form.dw-card") ? "this page" : "every page";
    clear.textContent = `Clear my answers on ${scope}`;
  });
  toggle.addEventListener("click", () => project(true));
  pager.addEventListener("click", ({ target }) => {
    if (target.name === "leave") project(false);
    else if (target.name === "step") go(current + Number(target.value));
  });
  document.addEventListener("keydown", onKey);

  if (new URLSearchParams(location.search).get("projector") === "on") {
    const ids = [location.hash.slice(1), decodeURIComponent(location.hash.slice(1))];
    project(true, Math.max(0, sections.findIndex(({ heading }) => ids.includes(heading?.id))));
  }
});
