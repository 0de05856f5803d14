// Values under the pointer, or under a crosshair that the arrow keys move.

function element(tag, className, text) {
  const node = document.createElement(tag);
  node.className = className;
  node.textContent = text ?? "";
  return node;
}

function shortNumber(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  const text =
    size && (size < 1e-4 || size >= 1e6) ? value.toExponential(3) : `${+value.toPrecision(5)}`;
  return text.replaceAll("-", "−");
}

function nearest(values, target) {
  let best = 0;
  values.forEach((value, i) => {
    if (Math.abs(value - target) < Math.abs(values[best] - target)) best = i;
  });
  return best;
}

// What to say about a point of a chart: a heading, rows, and where the dots go.
function reading(chart, x, y) {
  if (chart.cells) {
    const { cells } = chart;
    const [i, j] = [nearest(cells.x, x), nearest(cells.y, y)];
    const row = { name: `${chart.y_label}: ${shortNumber(cells.y[j])}`, value: cells.values[j][i] };
    return { x: cells.x[i], rows: [{ ...row, y: cells.y[j], colour: "var(--dw-total)" }] };
  }
  const curves = chart.curves.filter((curve) => curve.x.length);
  if (!curves.length) return null;
  const rowOf = (curve, i) => ({ ...curve, x: curve.x[i], y: curve.y[i], value: curve.y[i] });
  if (chart.scatter) {
    const rows = curves.flatMap((curve) => curve.x.map((_, i) => rowOf(curve, i)));
    const [width, height] = [chart.x[1] - chart.x[0], chart.y[1] - chart.y[0]];
    const distances = rows.map((row) => Math.hypot((row.x - x) / width, (row.y - y) / height));
    const row = rows[nearest(distances, 0)];
    return { x: row.x, rows: [row] };
  }
  const at = curves[0].x[nearest(curves[0].x, x)];
  return { x: at, rows: curves.map((curve) => rowOf(curve, nearest(curve.x, at))) };
}

function watchHover(root, ask, signal) {
  const layer = element("div", "dw-hover");
  layer.setAttribute("role", "status");
  let figure = null;
  let readings = null;
  let spot = [0, 0.5]; // shares of the plot's width and height

  const hide = () => {
    figure = readings = null;
    layer.remove();
  };

  const plotArea = () => {
    const box = figure.getBoundingClientRect();
    const plot = figure.querySelector(".plotarea_events").getBoundingClientRect();
    return { box, plot };
  };

  async function show(target, locate) {
    if (target !== figure) {
      figure = target;
      readings = ask("readings", [...target.parentNode.children].indexOf(target));
    }
    const chart = await readings;
    if (figure !== target || !chart?.x) return;
    spot = locate(chart);
    const value = ([low, high], share) => low + share * (high - low);
    const share = ([low, high], at) => (at - low) / (high - low);
    const inside = spot.every((part) => part > -0.02 && part < 1.02);
    const found = inside && reading(chart, value(chart.x, spot[0]), value(chart.y, spot[1]));
    if (!found) return layer.remove();

    const { box, plot } = plotArea();
    const left = plot.left - box.left + share(chart.x, found.x) * plot.width;
    const top = plot.top - box.top;
    const rule = element("div", "dw-rule");
    rule.style.cssText = `left:${left}px;top:${top}px;height:${plot.height}px`;
    const tip = element("div", "dw-tip");
    tip.append(element("b", "", `${chart.x_label}: ${shortNumber(found.x)}`));
    const dots = [];
    for (const row of found.rows) {
      const name = element("span", "", row.name);
      name.style.setProperty("--colour", row.colour);
      tip.append(name, element("output", "", shortNumber(row.value)));
      const height = share(chart.y, row.y);
      if (row.y === null || height < 0 || height > 1) continue;
      const dot = element("div", "dw-dot");
      dot.style.cssText = `left:${left}px;top:${top + (1 - height) * plot.height}px`;
      dot.style.background = row.colour;
      dots.push(dot);
    }
    tip.append(element("small", "", chart.unit));
    layer.replaceChildren(rule, ...dots, tip);
    target.append(layer);
    const beside = left > box.width / 2 ? left - 12 - tip.offsetWidth : left + 12;
    tip.style.left = `${Math.max(0, Math.min(beside, box.width - tip.offsetWidth))}px`;
    tip.style.top = `${top}px`;
  }

  function point(event) {
    const target = event.target.closest?.(".dw-chart");
    if (!target?.querySelector(".plotarea_events") || root.dataset.held) return hide();
    show(target, () => {
      const { plot } = plotArea();
      return [
        (event.clientX - plot.left) / plot.width,
        (plot.bottom - event.clientY) / plot.height,
      ];
    });
  }

  function step(event) {
    const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
    const move = moves[event.key];
    if (!move || !event.target.matches(".dw-chart")) return hide();
    event.preventDefault();
    event.stopPropagation();
    show(event.target, (chart) => {
      const points = chart.cells
        ? chart.cells.x.length
        : chart.scatter
          ? 21
          : chart.curves[0].x.length;
      const steps = [Math.min(points - 1, 100), chart.cells ? chart.cells.y.length : 20];
      return spot.map((part, i) => Math.min(1, Math.max(0, part + move[i] / steps[i])));
    });
  }

  root.addEventListener("pointermove", point, { signal });
  root.addEventListener("click", point, { signal });
  root.addEventListener("keydown", step, { signal });
  root.addEventListener("focusout", hide, { signal });
  root.addEventListener("mouseleave", hide, { signal });
}
