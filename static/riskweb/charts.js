// Draws each chart from the figure that the server put inside its element.

import { tableOf } from "./chart_table.js";
import { CONFIG } from "./plotly_config.js";

async function draw(source) {
  const element = source.parentElement;
  const text = source.textContent;
  const { data, layout } = JSON.parse(text);
  const details = element.nextElementSibling;
  const fill = () => details.lastElementChild.replaceChildren(tableOf(JSON.parse(text), details.dataset));
  details.addEventListener("toggle", fill, { once: true });
  source.remove();
  await Plotly.newPlot(element, data, layout, CONFIG);

  // A point's custom data is the address of its factors.
  const setCursor = (cursor) => (element.querySelector(".nsewdrag").style.cursor = cursor);
  element.on("plotly_hover", ({ points }) => setCursor(points[0].customdata ? "pointer" : ""));
  element.on("plotly_unhover", () => setCursor(""));
  element.on("plotly_click", ({ points }) => {
    if (points[0].customdata) location.assign(points[0].customdata);
  });
}

async function drawAll() {
  for (let source; (source = document.querySelector(".chart > script")); ) await draw(source);
}

document.addEventListener("htmx:afterSettle", drawAll);
await drawAll();
