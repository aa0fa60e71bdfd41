// Draws the map, shows an object's figures, and lets a click add or move an object.

import { CONFIG } from "./plotly_config.js";

const TILE_PIXELS = 512;
const CLOSEST_ZOOM = 18;
const CLICK_REACH_PIXELS = 25;
const SCALE_PIXELS = 120;
const byId = (id) => document.getElementById(id);
const { data, layout, bounds, objects } = JSON.parse(byId("map-data").textContent);
const element = byId("map");
const viewKey = `view of ${location.pathname}`;

function fitted([west, south, east, north]) {
  const mercator = (latitude) => Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI);
  const across = (0.9 * element.clientWidth) / ((east - west) / 360);
  const down = (0.9 * element.clientHeight) / (mercator(north) - mercator(south));
  const zoom = Math.min(CLOSEST_ZOOM, Math.log2(Math.min(across, down) / TILE_PIXELS));
  return { center: { lon: (west + east) / 2, lat: (south + north) / 2 }, zoom };
}

// Choosing another theme reloads the page, and must not lose the user's place.
const kept = location.search && sessionStorage.getItem(viewKey);
if (!kept) sessionStorage.removeItem(viewKey);
Object.assign(layout.map, kept ? JSON.parse(kept) : fitted(bounds));
const modeBarButtons = [["zoomInMap", "zoomOutMap", "toImage"]];
await Plotly.newPlot(element, data, layout, { ...CONFIG, modeBarButtons, displayModeBar: true, scrollZoom: true });
element.on("plotly_relayout", () => {
  const { center, zoom } = element.layout.map;
  sessionStorage.setItem(viewKey, JSON.stringify({ center, zoom }));
});

// Plotly reports clicks on markers only; the map library under it knows every place.
const map = element._fullLayout.map._subplot.map;

const scale = element.appendChild(Object.assign(document.createElement("div"), { id: "map-scale" }));
function drawScale() {
  const y = element.clientHeight / 2;
  const most = map.unproject([0, y]).distanceTo(map.unproject([SCALE_PIXELS, y]));
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * [5, 2, 1].find((digit) => digit * power <= most);
  scale.style.width = `${(SCALE_PIXELS * metres) / most}px`;
  scale.textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
}
map.on("move", drawScale);
drawScale();

function nearestObject(point) {
  let [nearest, distance] = [null, CLICK_REACH_PIXELS];
  for (const { lon, lat, customdata = [] } of data) {
    customdata.forEach((index, n) => {
      const away = map.project([lon[n], lat[n]]).dist(point);
      if (away <= distance) [nearest, distance] = [objects[index], away];
    });
  }
  return nearest;
}

let chosen = null;
function show(object) {
  chosen = object;
  const [pk, , id, name, ...figures] = chosen;
  const { factors, variant, edit } = byId("details").dataset;
  byId("details-name").textContent = name.includes(id) ? name : `${name} (${id})`;
  if (edit) byId("details-edit").href = `${edit.replace("/0/edit/", `/${pk}/edit/`)}?from=map`;
  document.querySelectorAll("[data-figure]").forEach((link, index) => {
    link.textContent = figures[index];
    link.href = `${factors}?${new URLSearchParams(index < 2 ? { object: id } : { object: id, variant })}`;
  });
  byId("details").hidden = false;
  byId("details-hint").hidden = true;
}

const form = byId("place");

function awaitPlace(object) {
  [form.object.value, form.version.value] = object;
  byId("placing").hidden = false;
  element.classList.add("is-placing");
}

byId("start-add")?.addEventListener("click", () => awaitPlace(["", ""]));
byId("start-move")?.addEventListener("click", () => awaitPlace(chosen));
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !form) return;
  byId("placing").hidden = true;
  element.classList.remove("is-placing");
});

map.on("click", ({ lngLat, point }) => {
  if (!element.classList.contains("is-placing")) {
    const object = nearestObject(point);
    if (object) show(object);
    return;
  }
  const { lng, lat } = lngLat.wrap();
  [form.longitude.value, form.latitude.value] = [lng.toFixed(8), lat.toFixed(8)];
  form.requestSubmit();
});
element.dataset.drawn = "";
