// The text of a model, with its tools. The text lives here, and in the tab's session storage, so
// it outlasts an error, a lost kernel and a reload.

const ICONS = {
  run: "M8 5.5v13l10-6.5z",
  upload: "M12 16V5M7.5 9 12 4.5 16.5 9M5 20h14",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  example: "M5 5v5h5M5.6 10A7 7 0 1 1 5.3 14",
  results: "M7 7l10 10M17 7 7 17",
  back: "M9 6 4.5 10.5 9 15M5 10.5h9a5 5 0 0 1 0 10",
};
const PATIENCE = 30000; // milliseconds
const PART = 2 ** 21; // bytes; Jupyter drops the connection at a message of ten megabytes
const UNFINISHED =
  "This text was still running when the page was left, so it has not been run again. " +
  "Change it, or press Run to try once more.";

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// A draft belongs to this page and to the text that the editor started with.
function draftStore(first) {
  let hash = 0;
  for (const letter of first) hash = (Math.imul(hash, 31) + letter.codePointAt(0)) | 0;
  const key = `dsge-widgets:draft:${location.pathname}:${hash}`;
  const attempt = (action) => {
    try {
      return action();
    } catch {
      return null; // Storage is full or forbidden.
    }
  };
  return {
    load: () => attempt(() => JSON.parse(sessionStorage.getItem(key))),
    save: (draft) => attempt(() => sessionStorage.setItem(key, JSON.stringify(draft))),
  };
}

function connect(model, signal) {
  const waiting = new Map();
  const receive = (reply) => waiting.get(reply.id)?.(reply);
  model.on("msg:custom", receive);
  signal.addEventListener("abort", () => model.off("msg:custom", receive));
  return (request, buffers = []) =>
    new Promise((resolve, reject) => {
      const id = Math.random().toString(36);
      waiting.set(id, resolve);
      setTimeout(() => {
        waiting.delete(id);
        reject(new Error("The server has not answered. Download the text, or reload the page."));
      }, PATIENCE);
      model.send({ id, ...request }, undefined, buffers);
    });
}

function render({ model, el }) {
  const stop = new AbortController();
  const ask = connect(model, stop.signal);
  const drafts = draftStore(model.get("first"));
  const most = model.get("most_characters");
  let name = model.get("name");
  let results = null; // The name of a results file, and the part of it that matters.
  let running = 0;
  let unfinished = false; // A run has had no answer, so a reload must not start it again.
  let replaced = []; // Texts that an upload or the example has pushed aside.
  let busy = 0;
  const sent = new Set(); // Texts that Python may yet send back.

  const bar = element("div", "dw-toolbar");
  const title = element("h3", "dw-title");
  const state = element("span", "dw-state");
  const tools = element("div", "dw-tools");
  const sheet = element("div", "dw-sheet");
  const numbers = element("div", "dw-numbers");
  const band = element("div", "dw-band");
  const area = element("textarea", "dw-text");
  const side = element("div", "dw-report");
  const refusal = element("div", "dw-problem");
  const report = element("div", "");
  const jump = element("button", "dw-jump");
  const picker = Object.assign(element("input", ""), { type: "file", hidden: true, multiple: true });
  Object.assign(area, { spellcheck: false, wrap: "off", value: model.get("text") });
  for (const off of ["autocapitalize", "autocomplete", "autocorrect"]) area.setAttribute(off, "off");
  area.setAttribute("aria-label", "The text of the model");
  numbers.setAttribute("aria-hidden", "true");
  side.setAttribute("aria-live", "polite");
  refusal.hidden = true;
  el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the keys for itself
  bar.append(title, state, tools, picker);
  sheet.append(band, numbers, area);
  side.append(refusal, report, jump);
  el.append(bar, sheet, side);

  const lineHeight = () => parseFloat(getComputedStyle(area).lineHeight) || 20;
  const isTried = () => area.value === model.get("tried").replace(/\r\n?/g, "\n");

  const scroll = () => sheet.style.setProperty("--scrolled", `${area.scrollTop}px`);
  const show = () => {
    const count = area.value.split("\n").length;
    if (numbers.dataset.count !== String(count)) {
      numbers.dataset.count = count;
      numbers.textContent = Array.from({ length: count }, (_, i) => i + 1).join("\n");
    }
    const [line] = model.get("fault");
    band.hidden = jump.hidden = !line || !isTried();
    band.style.setProperty("--line", line ?? 1);
    jump.textContent = `Go to line ${line}`;
    title.textContent = name;
    state.textContent = busy ? "Computing…" : isTried() ? "" : "Changed: press Run";
    el.dataset.state = busy ? "busy" : isTried() ? "run" : "changed";
    back.hidden = !replaced.length;
    detach.hidden = !results;
    detach.lastChild.textContent = results?.name ?? "";
  };
  const current = () => ({ text: area.value, name, results });
  const changed = () => {
    drafts.save({ ...current(), replaced, unfinished });
    show();
  };
  const revealFault = () => {
    const [line] = model.get("fault");
    const top = (line - 1) * lineHeight();
    const inSight = top >= area.scrollTop && top + 3 * lineHeight() < area.scrollTop + area.clientHeight;
    if (line && !inSight) area.scrollTop = top - area.clientHeight / 2;
  };

  // Whatever goes wrong is said beside the text, which stays as it is.
  const attempt = async (action) => {
    busy += 1;
    refusal.hidden = true;
    show();
    try {
      await action();
    } catch (error) {
      refusal.textContent = `${error.message} Your text is unchanged.`;
      refusal.hidden = false;
    }
    busy -= 1;
    show();
  };
  const run = () =>
    attempt(async () => {
      if (area.value.length > most) {
        throw new Error(`The text is longer than the limit of ${most.toLocaleString("en")} characters.`);
      }
      const text = area.value.toWellFormed?.() ?? area.value;
      sent.add(text);
      running += 1;
      unfinished = true;
      changed();
      await ask({ ask: "run", text, name, results: results?.data }).finally(() => (running -= 1));
      unfinished = running > 0;
      changed();
      sent.delete(text);
      revealFault();
    });
  const take = (draft) => {
    [area.value, name, results, area.scrollTop] = [draft.text, draft.name, draft.results, 0];
    changed();
  };
  const put = (draft) => {
    take(draft);
    return run();
  };
  const replace = (draft) => {
    if (![draft.text, model.get("first")].includes(area.value)) replaced.push(current());
    return put(draft);
  };
  const answered = async (request, blob) => {
    const reply = await ask(request, [await blob.arrayBuffer()]);
    if (reply.refusal) throw new Error(reply.refusal);
    return reply;
  };
  const openText = (file) => {
    if (file.size > 4 * most) throw new Error(`${file.name} is too large for a model file.`);
    return answered({ ask: "decode", name: file.name }, file);
  };
  const openResults = async (file) => {
    const limit = model.get("most_bytes");
    if (file.size > limit) throw new Error(`${file.name} is over the limit of ${limit / 1e6} MB.`);
    for (let start = 0; ; start += PART) {
      const last = start + PART >= file.size;
      const request = { ask: "results", name: file.name, start, last };
      const reply = await answered(request, file.slice(start, start + PART));
      if (last) return { name: reply.name, data: reply.data };
    }
  };
  // A model file, a results file, or both. Old results stay only with the model that they name.
  const upload = (files) =>
    attempt(async () => {
      const mat = files.find((file) => /\.mat$/i.test(file.name));
      const mod = files.find((file) => !/\.mat$/i.test(file.name));
      const draft = mod ? await openText(mod) : current();
      const isOwn = results?.name === `${draft.name.replace(/\.\w+$/, "")}_results.mat`;
      await replace({ ...draft, results: mat ? await openResults(mat) : isOwn ? results : null });
    });
  const download = () => {
    const href = URL.createObjectURL(new Blob([area.value], { type: "application/octet-stream" }));
    const saved = /\.(mod|dyn)$/i.test(name) ? name : `${name}.mod`;
    Object.assign(element("a", ""), { href, download: saved }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  const bringBack = () => {
    const earlier = replaced.pop();
    if (area.value !== model.get("first")) replaced.unshift(current());
    put(earlier);
  };

  const addTool = (icon, label, hint, action) => {
    const button = element("button", `dw-tool-${icon}`);
    button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
    button.append(element("span", "", label));
    button.title = hint;
    button.addEventListener("click", action);
    return tools.appendChild(button);
  };
  const example = { text: model.get("first"), name };
  const back = addTool("back", "Earlier text", "Go back to the text that was replaced", bringBack);
  const detach = addTool("results", "", "Stop using the values in this file", () =>
    put({ ...current(), results: null }),
  );
  addTool("example", "Start over", "Show the first text again", () => replace(example));
  addTool("upload", "Upload", "Open a .mod file, or the _results.mat of its run in Dynare", () =>
    picker.click(),
  );
  addTool("download", "Download", "Save the text as a .mod file", download);
  addTool("run", "Run", "Read and solve the model (Ctrl+Enter)", run);

  area.addEventListener("input", changed);
  area.addEventListener("scroll", scroll);
  area.addEventListener("change", () => {
    if (area.value.length > most) return;
    model.set("text", area.value);
    model.save_changes();
  });
  area.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey || event.shiftKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  });
  picker.addEventListener("change", async () => {
    if (picker.files[0]) await upload([...picker.files]);
    picker.value = "";
  });
  sheet.addEventListener("dragover", (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
  sheet.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    upload([...event.dataTransfer.files]);
  });
  jump.addEventListener("click", () => {
    const [line, column, width] = model.get("fault");
    const above = area.value.split("\n", line - 1);
    const start = above.reduce((length, text) => length + text.length + 1, column - 1);
    area.focus();
    area.setSelectionRange(start, start + width);
    revealFault();
  });

  const showReport = () => {
    report.innerHTML = model.get("report"); // Python has escaped all of the user's text.
    show();
  };
  const showText = () => {
    // Only `Editor.run(text)` in a notebook sends a text that the page has not seen.
    if (busy || sent.has(model.get("text")) || area.value === model.get("text")) return;
    if (area.value !== model.get("first")) replaced.push(current());
    area.value = model.get("text");
    changed();
  };
  model.on("change:report change:fault change:tried", showReport);
  model.on("change:text", showText);
  showReport();

  const draft = drafts.load();
  replaced = draft?.replaced ?? [];
  if (!draft || (draft.text === area.value && !draft.results)) show();
  else if (!draft.unfinished) put(draft);
  else {
    unfinished = true;
    take(draft);
    Object.assign(refusal, { textContent: UNFINISHED, hidden: false });
  }
  return () => stop.abort();
}

export default { render };
