// The frame of a page: the theme switch, the loading state and the notice of a lost kernel.
// The body's data-state is unset while loading, then "ready", "offline" or "stopped".
"use strict";
(() => {
  const NOTICES = {
    offline: "The connection to the server is lost, so the charts do not respond. Reconnecting…",
    stopped: "The Python process behind this page has stopped, so the charts no longer respond.",
  };
  const isDark = () => document.body.dataset.jpThemeLight === "false";

  function withTheme(address) {
    const url = new URL(address);
    if (isDark()) url.searchParams.set("theme", "dark");
    else url.searchParams.delete("theme");
    return url.href;
  }

  // In place, because a reload would lose the reader's slider settings.
  function switchTheme(button) {
    const dark = !isDark();
    const sheet = document.querySelector('link[href*="/static/theme-"]');
    sheet.href = sheet.href.replace(/theme-\w+\.css.*/, `theme-${dark ? "dark" : "light"}.css`);
    document.body.dataset.jpThemeLight = String(!dark);
    document.body.dataset.jpThemeName = `JupyterLab ${dark ? "Dark" : "Light"}`;
    button.textContent = `${dark ? "Light" : "Dark"} theme`;
    history.replaceState(null, "", withTheme(location.href));
  }

  function setState(state) {
    if (document.body.dataset.state === "stopped") return;
    document.body.dataset.state = state;
    const notice = document.getElementById("course-notice");
    notice.hidden = !(state in NOTICES);
    notice.firstElementChild.textContent = NOTICES[state] ?? "";
  }

  function watchKernel() {
    const kernel = window.jupyterapp?.widgetManager?.kernel;
    if (!kernel) return setState("stopped");
    // A restarted kernel has none of the page's widgets, so it is as good as dead.
    kernel.statusChanged.connect((_, status) => {
      if (["dead", "restarting", "autorestarting"].includes(status)) setState("stopped");
    });
    kernel.connectionStatusChanged.connect((_, status) => {
      setState({ connected: "ready", connecting: "offline", disconnected: "stopped" }[status]);
    });
  }

  function onClick({ target }) {
    if (target.id === "course-theme") return switchTheme(target);
    if (target.matches("#course-notice button")) return location.reload();
    const link = target.closest("a[href]");
    const toLesson = link?.origin === location.origin && /\/voila\/.*\.ipynb$/.test(link.pathname);
    if (toLesson && link.pathname !== location.pathname) link.href = withTheme(link.href);
  }

  async function onStarted() {
    while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 20));
    await window.jupyterapp.started;
    setState("ready");
    watchKernel();
    const id = location.hash.slice(1);
    (document.getElementById(id) ?? document.getElementById(decodeURIComponent(id)))?.scrollIntoView();
  }

  // Voila ends the kernel on "beforeunload". Phones do not send that, and nobody listens for it
  // while the page's scripts are loading.
  function releaseKernel() {
    if (!window.cellLoaded || window.jupyterapp?.widgetManager?.kernel.isDisposed) return;
    const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    navigator.sendBeacon(`${config.baseUrl}voila/api/shutdown/${config.kernelId}`, form);
  }

  window.addEventListener("pagehide", releaseKernel);
  document.addEventListener("click", onClick);
  document.addEventListener("auxclick", onClick);
  // Leaving a page ends its kernel, so a copy from the browser's history cache is of no use.
  window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  window.course_waiting = (place) =>
    Object.assign(document.getElementById("course-queue"), {
      hidden: !place,
      textContent: `Many pages are opening at once. You are number ${place} in the queue; this page opens by itself.`,
    });
  window.course_stopped = () => setState("stopped");
  // Voila calls these two by name.
  window.voila_heartbeat = () => {};
  window.voila_finish = onStarted;
})();
