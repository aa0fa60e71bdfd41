// The overview's map. Its labels are links of the page, since a map's own text needs another host.

import { drawMap, fitted } from "./map_view.js";

const { data, layout, bounds, labels, links } = JSON.parse(document.getElementById("map-data").textContent);
const element = document.getElementById("sites-map");
Object.assign(layout.map, fitted(element, bounds));
const map = await drawMap(element, data, layout, { scrollZoom: false });

labels.forEach(([text, ...place], index) => {
  const link = Object.assign(document.createElement("a"), { textContent: text, href: links[index], className: "map-label" });
  function follow() {
    const { x, y } = map.project(place);
    link.style.translate = `${x}px ${y}px`;
  }
  element.append(link);
  map.on("move", follow);
  follow();
});
element.on("plotly_click", ({ points }) => location.assign(links[points[0].customdata]));
element.dataset.drawn = "";
