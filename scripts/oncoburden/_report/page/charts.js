// Elements, tables and charts. Text only ever enters the page as text.

const COLOURS = {
  ink: "#1c2530",
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  grey: "#7a838c",
};
const TICKS = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const note = (text) => html("p", { class: "note" }, text);
const caption = (text) => html("figcaption", {}, html("b", {}, text));
const card = (label, value, below = "") =>
  html(
    "p",
    {},
    html("span", { class: "label" }, label),
    html("strong", {}, value),
    " ",
    html("span", {}, below),
  );

function table(title, headings, rows, { kind = "", isChosen = () => false, foot = "" } = {}) {
  const line = ([first, ...rest], i) =>
    html(
      "tr",
      isChosen(i) ? { class: "chosen" } : {},
      html("th", { scope: "row" }, first),
      rest.map((cell) => html("td", {}, cell)),
    );
  const head = html(
    "thead",
    {},
    html(
      "tr",
      {},
      headings.map((text) => html("th", { scope: "col" }, text)),
    ),
  );
  const body = html(
    "div",
    { class: "scroll", tabindex: 0 },
    html("table", {}, head, html("tbody", {}, rows.map(line))),
  );
  return html("figure", { class: `table ${kind}` }, caption(title), body, foot && note(foot));
}

// HTML that the report's own templates wrote, with every user's text escaped.
function fragment(markup) {
  return Object.assign(document.createElement("div"), { innerHTML: markup });
}

function ticksUpTo(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  const step = power * [1, 2, 2.5, 5, 10].find((factor) => factor * power * 5 >= most);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
}

// A series has `points` of [x, value, lower, upper], and is a line unless it has a `symbol`.
function chart({ title, unit, across, xs, series, highlight, width, least = 0 }) {
  series = series
    .map((one) => ({
      ...one,
      points: one.points.filter(([x, y]) => xs.includes(x) && Number.isFinite(y)),
    }))
    .filter((one) => one.points.length);
  if (!series.length)
    return html(
      "figure",
      { class: "chart" },
      caption(title),
      note("Nothing is estimated for this choice."),
    );
  const values = series
    .flatMap((one) => one.points.flatMap((point) => point.slice(1)))
    .filter(Number.isFinite);
  const ticks = ticksUpTo(Math.max(...values) - least || 1).map((step) => least + step);
  const [height, left, right, top, bottom] = [270, 52, 14, 26, 40];
  const X = (x) => left + ((xs.indexOf(x) + 0.5) / xs.length) * (width - left - right);
  const Y = (y) =>
    height - bottom - ((y - least) / (ticks.at(-1) - least)) * (height - top - bottom);
  const stroke = (x1, y1, x2, y2, colour, more = {}) =>
    svg("line", { x1, y1, x2, y2, stroke: colour, ...more });
  const text = (x, y, words, anchor) => svg("text", { x, y, "text-anchor": anchor }, words);
  const every = [1, 2, 5, 10, 20, 50].find((n) => (xs.length / n) * 46 < width - left) ?? 100;
  const labelled = xs.filter((x, i) => (typeof x === "number" ? x : i) % every === 0);
  const parts = [
    text(0, 12, unit, "start"),
    text((left + width - right) / 2, height - 4, across, "middle"),
    ...ticks.flatMap((y) => [
      stroke(left, Y(y), width - right, Y(y), y > least ? "#e3e6ea" : COLOURS.grey),
      text(left - 6, Y(y) + 4, TICKS.format(y), "end"),
    ]),
    ...labelled.map((x) => text(X(x), height - bottom + 16, String(x).replace("-", "–"), "middle")),
    xs.includes(highlight) &&
      stroke(X(highlight), top, X(highlight), Y(least), "#e69f00", { "stroke-width": 6, opacity: 0.3 }),
  ];
  for (const { name, colour, points, symbol, dashed } of series) {
    const path = (k, from = points) => from.map((p) => `${X(p[0])},${Y(p[k])}`).join(" ");
    if (!symbol && points.every((p) => Number.isFinite(p[2]))) {
      const outline = points.length > 1 ? "none" : colour;
      parts.push(
        svg("polygon", {
          points: `${path(2)} ${path(3, [...points].reverse())}`,
          fill: colour,
          "fill-opacity": 0.14,
          stroke: outline,
        }),
      );
    }
    if (!symbol)
      parts.push(
        svg("polyline", {
          points: path(1),
          fill: "none",
          stroke: colour,
          "stroke-width": 1.8,
          "stroke-dasharray": dashed ? "4 3" : "none",
        }),
      );
    for (const [x, ...summary] of points) {
      const tip = svg(
        "title",
        {},
        `${name}, ${x}: ${withInterval([summary[0], summary[1] ?? NaN, summary[2]])}`,
      );
      const at = {
        x: X(x),
        y: Y(summary[0]),
        fill: colour,
        "text-anchor": "middle",
        "dominant-baseline": "central",
        "font-size": 12,
      };
      parts.push(
        symbol
          ? svg("text", at, symbol, tip)
          : svg(
              "circle",
              { cx: at.x, cy: at.y, r: 4, fill: points.length > 1 ? "transparent" : colour },
              tip,
            ),
      );
    }
  }
  const key = series.map(({ name, colour, symbol, dashed }) =>
    html("span", {}, html("i", { style: `color:${colour}` }, symbol ?? (dashed ? "╌" : "━")), name),
  );
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    parts,
  );
  return html(
    "figure",
    { class: "chart" },
    caption(title),
    picture,
    html("div", { class: "key" }, key),
  );
}

function intervalBar([value, lower, upper], most) {
  const at = (x) => `${(100 * x) / (most || 1)}%`;
  return svg(
    "svg",
    { "aria-hidden": true },
    svg("rect", { width: at(value), height: 14, fill: "#a9d3e6" }),
    svg("line", { x1: at(lower), x2: at(upper), y1: 7, y2: 7, stroke: COLOURS.ink }),
  );
}

const isNarrow = () => matchMedia("(max-width: 900px)").matches;
const halfWidth = (view) => (isNarrow() ? view.clientWidth : (view.clientWidth - 32) / 2);
