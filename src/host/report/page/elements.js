// Building the page. Text only ever goes in as text nodes, so no name can become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on"))
      node.addEventListener(name.slice(2), value);
    else
      node.setAttribute(name, value);
  }
  for (const child of children.flat())
    if (child || child === 0)
      node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const section = (title, attributes, ...children) =>
  html("section", attributes, title && html("h2", {}, title), ...children);

function menu(label, names, chosen, onchange) {
  const select = html("select", {onchange}, names.map((name) => html("option", {}, name)));
  select.selectedIndex = Math.max(0, names.indexOf(chosen));
  return {label: html("label", {}, label + " ", select), value: () => names[select.selectedIndex]};
}

function figure(value, digits = 4) {
  if (!Number.isFinite(value))
    return "";
  if (Number.isInteger(value) && Math.abs(value) < 1e5)
    return String(value);
  const rounded = Number(value.toPrecision(digits));
  const isPlain = Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5;
  return isPlain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

const toNumber = (cell) => (/^\s*$/.test(cell) ? NaN : Number(cell));

function range(values) {
  const finite = values.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Infinity),
    finite.reduce((a, b) => Math.max(a, b), -Infinity)
  ];
}

// The ' that keeps a cell from being a spreadsheet's formula is taken off again.
function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))([,\n])/g)) {
    rows.at(-1).push((plain ?? quoted.replaceAll("\"\"", "\"")).replace(/^'(?=\s*[=+@-])/, ""));
    if (end === "\n")
      rows.push([]);
  }
  const names = rows.shift();
  rows.pop();
  const cells = (name) => rows.map((row) => row[names.indexOf(name)] ?? "");
  return {names, rows, cells, numbers: (name) => cells(name).map(toNumber)};
}

// A click on a heading sorts by it. `show` may return what stands for a cell.
function table(csv, names, show = () => null) {
  const body = html("tbody");
  const columns = names.map((name) => csv.names.indexOf(name));
  const cell = (name, text) => {
    const rounded = text.length > 8 && figure(toNumber(text));
    return html(
      "td", name === "status" ? {class: text} : {}, show(name, text) ?? (rounded || text));
  };
  const lines =
    csv.rows.map((row) => ({
                   row,
                   node: html("tr", {}, names.map((name, i) => cell(name, row[columns[i]] ?? ""))),
                 }));
  let sortedBy = null;
  const sort = (column) => {
    const sign = sortedBy === column ? -1 : 1;
    sortedBy = sign > 0 ? column : null;
    const compare = (a = "", b = "") => toNumber(a) - toNumber(b) || a.localeCompare(b);
    lines.sort((a, b) => sign * compare(a.row[column], b.row[column]));
    for (const line of lines)
      body.append(line.node);
  };
  for (const line of lines)
    body.append(line.node);
  const headings = names.map((name, i) => html("th", {onclick: () => sort(columns[i])}, name));
  return html(
    "div", {class: "scroll"}, html("table", {}, html("thead", {}, html("tr", {}, headings)), body));
}
