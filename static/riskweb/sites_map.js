// The overview's map. Its labels are links of the page, since a map's own text needs another host.

import { drawMap, fitted } from "./map_view.js";

const NEAR_PIXELS = 18;
const { data, layout, bounds, sites } = JSON.parse(document.getElementById("map-data").textContent);
const element = document.getElementById("sites-map");
Object.assign(layout.map, fitted(element, bounds));
const map = await drawMap(element, data, layout, { scrollZoom: false });

const labels = sites.map(([number, href]) =>
  element.appendChild(Object.assign(document.createElement("a"), { textContent: number, href, className: "map-label" })),
);

// The labels of sites that hide each other stand side by side.
function placeLabels() {
  const rows = [];
  sites.forEach(([, , place], index) => {
    const point = map.project(place);
    let row = rows.find(({ start }) => start.dist(point) < NEAR_PIXELS);
    if (!row) rows.push((row = { start: point, width: 0 }));
    labels[index].style.translate = `${row.start.x + row.width}px ${row.start.y}px`;
    row.width += 6 + 9 * labels[index].textContent.length;
  });
}
map.on("move", placeLabels);
placeLabels();
element.on("plotly_click", ({ points }) => labels[points[0].customdata].click());
element.dataset.drawn = "";
