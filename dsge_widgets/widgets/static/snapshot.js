// A picture of a whole view: its charts with their legend, tables, maths and notes.
// bqplot saves one figure at a time and knows nothing of the HTML around it.

const SVG_STYLES = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap",
  "stroke-linejoin", "opacity", "font-family", "font-size", "font-weight", "text-anchor",
  "dominant-baseline", "paint-order", "display", "visibility", "shape-rendering",
];
const UNPAINTED = "canvas, .dw-hover, .toolbar_div, mjx-assistive-mml, .MJX_Assistive_MathML";

async function paintSvg(context, svg, box) {
  const copy = svg.cloneNode(true);
  const copies = [copy, ...copy.querySelectorAll("*")];
  [svg, ...svg.querySelectorAll("*")].forEach((node, i) => {
    const style = getComputedStyle(node);
    copies[i].removeAttribute("style");
    for (const name of SVG_STYLES) copies[i].style.setProperty(name, style.getPropertyValue(name));
    if (node.matches(".mainheading")) copies[i].setAttribute("x", 0);
    const clip = node.getAttribute("clip-path")?.match(/#[\w-]+/);
    if (clip) copies[i].setAttribute("clip-path", `url(${clip[0]})`);
  });
  copy.setAttribute("width", box.width);
  copy.setAttribute("height", box.height);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  context.drawImage(image, box.left, box.top, box.width, box.height);
}

function useFont(context, style) {
  context.font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  context.fillStyle = style.color;
}

function paintWords(context, node) {
  useFont(context, getComputedStyle(node.parentElement));
  const range = document.createRange();
  for (const word of node.data.matchAll(/[^\s-]+-?|-/g)) {
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    const box = range.getClientRects()[0];
    if (!box?.width) continue;
    context.fillText(word[0], box.left, box.top + context.measureText("x").fontBoundingBoxAscent);
  }
}

// MathJax draws each glyph as generated content, padded from its baseline to its top.
function paintGlyph(context, node, box) {
  const glyph = getComputedStyle(node, "::before");
  if (!glyph.content.startsWith('"')) return;
  const probe = element("span", "");
  probe.style.display = "inline-block";
  node.append(probe);
  const baseline = probe.getBoundingClientRect().top;
  probe.remove();
  useFont(context, glyph);
  context.fillText(glyph.content.slice(1, -1), box.left, baseline);
}

async function paint(context, node) {
  if (node.nodeType === Node.TEXT_NODE) return paintWords(context, node);
  if (!(node instanceof Element) || node.matches(UNPAINTED)) return;
  const style = getComputedStyle(node);
  if (style.display === "none") return;
  const box = node.getBoundingClientRect();
  if (node instanceof SVGSVGElement) return box.width && paintSvg(context, node, box);
  context.fillStyle = style.backgroundColor;
  context.fillRect(box.left, box.top, box.width, box.height);
  const line = parseFloat(style.borderTopWidth);
  context.fillStyle = style.borderTopColor;
  if (line && !parseFloat(style.borderLeftWidth)) context.fillRect(box.left, box.top, box.width, line);
  if (node.localName === "mjx-c") return paintGlyph(context, node, box);
  for (const child of [...node.childNodes]) await paint(context, child);
}

async function snapshot(root, caption) {
  const [scale, pad, header] = [2, 16, 30];
  const main = root.querySelector(".dw-main");
  main.classList.add("dw-unrolled");
  try {
    const box = main.getBoundingClientRect();
    const width = Math.max(box.width, main.scrollWidth) + 2 * pad;
    const canvas = document.createElement("canvas");
    canvas.width = scale * width;
    canvas.height = scale * (box.height + header + 2 * pad);
    const context = canvas.getContext("2d");
    context.scale(scale, scale);
    const style = getComputedStyle(root);
    context.fillStyle = style.backgroundColor;
    context.fillRect(0, 0, canvas.width, canvas.height);
    useFont(context, style);
    context.fillText(caption, pad, pad + 12, width - 2 * pad);
    context.translate(pad - box.left, pad + header - box.top);
    await paint(context, main);
    return await new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
  } finally {
    main.classList.remove("dw-unrolled");
  }
}
