// Line charts in SVG.

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888"];

// Round ticks that cover the values, and the map from values to pixels.
function axis(values, from, to, labels) {
  let [low, high] = labels ? [-0.5, labels.length - 0.5] : range(values);
  if (!(low <= high))
    [low, high] = [0, 1];
  if (high - low <= 1e-9 * Math.abs(high))
    [low, high] = [low - (Math.abs(low) / 20 || 1), high + (Math.abs(high) / 20 || 1)];
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = labels ? Math.ceil(labels.length / 8) :
                        power * [1, 2, 5, 10].find((m) => (high - low) / (m * power) <= 6);
  const ticks = [];
  for (let i = Math.ceil(low / step - 1e-9); i <= high / step + 1e-9; i++) {
    ticks.push(
      {value: i * step, text: labels ? labels[i * step].slice(0, 14) : figure(i * step, 7)});
  }
  const pixel = (value) => from + ((to - from) * (value - low)) / (high - low);
  return {ticks, pixel, value: (at) => low + ((high - low) * (at - from)) / (to - from)};
}

// A value that is not a number breaks the line.
function pathThrough(line, x, y) {
  let pen = "M";
  return line.x
    .map((value, i) => {
      const isKnown = Number.isFinite(value + line.y[i]);
      const part =
        isKnown ? `${pen}${x.pixel(value).toFixed(1)} ${y.pixel(line.y[i]).toFixed(1)}` : "";
      pen = isKnown ? "L" : "M";
      return part;
    })
    .join("");
}

function drawLine(line, colour, x, y, isMarked) {
  const marks = line.x.flatMap(
    (value, i) => isMarked && Number.isFinite(value + line.y[i]) ?
      svg(
        "circle", {cx: x.pixel(value), cy: y.pixel(line.y[i]), r: 3, fill: colour},
        svg("title", {}, `${line.name}: ${figure(line.y[i])}`)) :
      []);
  const d = line.isLoose ? "" : pathThrough(line, x, y);
  return svg("g", {}, svg("path", {d, fill: "none", stroke: colour, "stroke-width": 1.6}), marks);
}

// Each line has a name, x and y. With `labels`, x counts them. `show(x)` puts the cursor there, and
// the lines' values in the legend.
function chart(lines, xTitle, {isMarked = false, labels = null, width = 520} = {}) {
  const [left, right, top, bottom] = [62, width - 20, 10, 240];
  const x = axis(lines.flatMap((line) => line.x), left, right, labels);
  const y = axis(lines.flatMap((line) => line.y), bottom, top);
  const colour = (i) => COLOURS[i % COLOURS.length];
  const cursor = svg("path", {class: "cursor"});
  const readings = lines.map(() => html("b"));
  const show = (at) => {
    cursor.setAttribute("d", `M${x.pixel(at)} ${top}V${bottom}`);
    lines.forEach((line, i) => {
      const next = line.x.findIndex((value) => value >= at);
      readings[i].textContent = " " + figure(line.y.at(next), 3);
    });
  };
  const onpointermove = (event) => {
    const at =
      new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
    if (!isMarked)
      show(x.value(Math.min(right, Math.max(left, at.x))));
  };
  const picture = svg(
    "svg", {viewBox: `0 0 ${width} 278`, onpointermove},
    y.ticks.flatMap(
      ({value, text}) =>
        [svg("path", {class: "rule", d: `M${left} ${y.pixel(value)}H${right}`}),
         svg("text", {x: left - 6, y: y.pixel(value) + 4, "text-anchor": "end"}, text),
  ]),
    x.ticks.flatMap(
      ({value, text}) =>
        [svg("path", {class: "rule", d: `M${x.pixel(value)} ${top}V${bottom + 4}`}),
         svg("text", {x: x.pixel(value), y: bottom + 17, "text-anchor": "middle"}, text),
  ]),
    svg("text", {x: (left + right) / 2, y: bottom + 34, "text-anchor": "middle"}, xTitle),
    lines.map((line, i) => drawLine(line, colour(i), x, y, isMarked)), cursor);
  const legend = lines.slice(0, 24).map(
    (line, i) =>
      html("span", {}, html("i", {style: `background: ${colour(i)}`}), line.name, readings[i]));
  return {
    node: html("div", {class: "chart"}, picture, html("div", {class: "legend"}, legend)),
    show
  };
}
