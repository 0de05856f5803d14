// A picture of a whole view: its charts with their legend, tables, maths and notes.
// bqplot saves one figure at a time and knows nothing of the HTML around it.

const SVG_STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "opacity",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
  "paint-order",
  "display",
  "visibility",
  "shape-rendering",
];
const LARGEST_SIDE = 16000; // pixels; browsers refuse a larger canvas
const UNPAINTED = "canvas, .dw-hover, .toolbar_div, mjx-assistive-mml, .MJX_Assistive_MathML";

function asImage(svg, box) {
  const copy = svg.cloneNode(true);
  const copies = [copy, ...copy.querySelectorAll("*")];
  [svg, ...svg.querySelectorAll("*")].forEach((node, i) => {
    const style = getComputedStyle(node);
    copies[i].removeAttribute("style");
    for (const name of SVG_STYLES) copies[i].style.setProperty(name, style.getPropertyValue(name));
    // The stylesheet moves titles and ticks in ways that do not carry over to an image.
    if (node.matches(".mainheading")) copies[i].setAttribute("x", 0);
    if (node.matches(".mainheading")) copies[i].setAttribute("transform", "translate(0, -8)");
    if (node.matches(".tick:not(.short) text")) copies[i].setAttribute("dx", -3);
    const clip = node.getAttribute("clip-path")?.match(/#[\w-]+/);
    if (clip) copies[i].setAttribute("clip-path", `url(${clip[0]})`);
  });
  copy.setAttribute("width", box.width);
  copy.setAttribute("height", box.height);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  return { image, box };
}

function useFont(context, node, style) {
  const size = parseFloat(style.fontSize) * (node.currentCSSZoom ?? 1);
  context.font = `${style.fontStyle} ${style.fontWeight} ${size}px ${style.fontFamily}`;
  context.fillStyle = style.color;
}

function paintWords(context, node) {
  useFont(context, node.parentElement, getComputedStyle(node.parentElement));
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
  useFont(context, node, glyph);
  context.fillText(glyph.content.slice(1, -1), box.left, baseline);
}

function paint(context, node, drawings) {
  if (node.nodeType === Node.TEXT_NODE) return paintWords(context, node);
  if (!(node instanceof Element) || node.matches(UNPAINTED)) return;
  const style = getComputedStyle(node);
  if (style.display === "none" || style.visibility === "hidden") return;
  const box = node.getBoundingClientRect();
  if (node instanceof SVGSVGElement) return box.width && drawings.push(asImage(node, box));
  context.fillStyle = style.backgroundColor;
  context.fillRect(box.left, box.top, box.width, box.height);
  const line = parseFloat(style.borderTopWidth);
  context.fillStyle = style.borderTopColor;
  if (line && !parseFloat(style.borderLeftWidth))
    context.fillRect(box.left, box.top, box.width, line);
  if (node.localName === "mjx-c") return paintGlyph(context, node, box);
  for (const child of [...node.childNodes]) paint(context, child, drawings);
}

// Everything is measured before the first wait, so the page may scroll or redraw meanwhile.
async function snapshot(root, caption) {
  const main = root.querySelector(".dw-main");
  const heading = element("p", "dw-caption", caption);
  main.prepend(heading);
  main.classList.add("dw-unrolled");
  const box = main.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  const scale = Math.min(2, LARGEST_SIDE / Math.max(box.height, main.scrollWidth));
  canvas.width = scale * main.scrollWidth;
  canvas.height = scale * box.height;
  const context = canvas.getContext("2d");
  context.fillStyle = getComputedStyle(root).backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(scale, scale);
  context.translate(-box.left, -box.top);
  const drawings = [];
  paint(context, main, drawings);
  heading.remove();
  main.classList.remove("dw-unrolled");
  for (const { image, box } of drawings) {
    await image.decode();
    context.drawImage(image, box.left, box.top, box.width, box.height);
  }
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}
