// A chart's own figures as a table, for those who cannot see it or want the numbers.

const plain = (html = "") => new DOMParser().parseFromString(html, "text/html").body.textContent;

function figure(number, [decimal, thousands]) {
  if (typeof number !== "number") return plain(number ?? "");
  const isTiny = number !== 0 && Math.abs(number) < 1e-4;
  const digits = Math.abs(number) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 };
  const text = isTiny ? number.toExponential(2) : number.toLocaleString("en", digits);
  return text.replace(/[.,]/g, (mark) => (mark === "." ? decimal : thousands));
}

function rowsOf(trace) {
  if (trace.type === "heatmap") {
    const rows = trace.text.flatMap((row, y) => row.map((text, x) => [text, trace.x0 + x * trace.dx, trace.y0 + y * trace.dy]));
    return rows.filter(([text]) => text);
  }
  return trace.x.map((x, index) => {
    if (trace.orientation === "h") return [trace.name, trace.hovertext?.[index], x + (trace.base?.[index] ?? 0)];
    return [trace.text?.[index] || trace.name, x, trace.y[index]];
  });
}

function header({ data, layout }, words) {
  const [x, y] = [layout.xaxis, layout.yaxis].map((axis) => axis.title?.text);
  if (data[0]?.type === "heatmap") return [data[0].colorbar.title.text, x, y];
  return data[0]?.orientation === "h" ? [words.series, words.name, x] : [words.series, x, y];
}

export function tableOf(chart, words) {
  const table = document.createElement("table");
  const add = (row, tag, held) => {
    const cell = row.appendChild(document.createElement(tag));
    cell.textContent = figure(held, chart.layout.separators);
    cell.className = typeof held === "number" ? "number" : "";
    return cell;
  };
  const rows = chart.data.flatMap(rowsOf).filter((row) => row[2] !== null);
  const head = table.createTHead().insertRow();
  header(chart, words).forEach((text, column) => {
    add(head, "th", text).className = typeof rows[0]?.[column] === "number" ? "number" : "";
  });
  const body = table.createTBody();
  for (const cells of rows) {
    const row = body.insertRow();
    for (const held of cells) add(row, "td", held);
  }
  return table;
}
