// Draws the map, shows an object's figures, and lets a click add or move an object.

import { drawMap, fitted } from "./map_view.js";

const CLICK_REACH_PIXELS = 25;
const byId = (id) => document.getElementById(id);
const { data, layout, bounds, objects } = JSON.parse(byId("map-data").textContent);
const element = byId("map");
const viewKey = `view of ${location.pathname}`;

// Choosing another theme reloads the page, and must not lose the user's place.
const kept = location.search && sessionStorage.getItem(viewKey);
if (!kept) sessionStorage.removeItem(viewKey);
Object.assign(layout.map, kept ? JSON.parse(kept) : fitted(element, bounds));
const map = await drawMap(element, data, layout, { scrollZoom: true });
element.on("plotly_relayout", () => {
  const { center, zoom } = element.layout.map;
  sessionStorage.setItem(viewKey, JSON.stringify({ center, zoom }));
});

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
