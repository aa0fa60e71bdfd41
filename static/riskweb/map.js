// Draws the map, shows an object's figures, and lets a click or the keys add or move an object.

import { drawMap, fitted } from "./map_view.js";

const CLICK_REACH_PIXELS = 25;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MOVED_KEY = "moved object";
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

const find = byId("find");
find.addEventListener("input", () => find.q.setCustomValidity(""));
find.addEventListener("submit", (event) => {
  event.preventDefault();
  const wanted = find.q.value.trim().toLowerCase();
  const names = objects.map(([, , id, name]) => [id.toLowerCase(), name.toLowerCase()]);
  let index = names.findIndex((own) => own.includes(wanted));
  if (index < 0) index = names.findIndex((own) => own.some((name) => name.includes(wanted)));
  if (index < 0) {
    find.q.setCustomValidity(find.dataset.missing);
    find.reportValidity();
    return;
  }
  show(objects[index]);
  const { lon, lat, customdata } = data.find((trace) => trace.customdata?.includes(index));
  const at = customdata.indexOf(index);
  Plotly.relayout(element, { "map.center": { lon: lon[at], lat: lat[at] } });
});

const form = byId("place");
const isPlacing = () => element.classList.contains("is-placing");

function awaitPlace(object) {
  [form.object.value, form.version.value] = object;
  byId("placing").hidden = false;
  element.classList.add("is-placing");
  map.getCanvas().focus();
}

function place(spot) {
  const { lng, lat } = spot.wrap();
  [form.longitude.value, form.latitude.value] = [lng.toFixed(8), lat.toFixed(8)];
  sessionStorage.setItem(MOVED_KEY, form.object.value);
  form.requestSubmit();
}

byId("start-add")?.addEventListener("click", () => awaitPlace(["", ""]));
byId("start-move")?.addEventListener("click", () => awaitPlace(chosen));
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !isPlacing()) return;
  byId(form.object.value ? "start-move" : "start-add").focus();
  byId("placing").hidden = true;
  element.classList.remove("is-placing");
});

map.on("click", ({ lngLat, point }) => {
  if (isPlacing()) return place(lngLat);
  const object = nearestObject(point);
  if (object) show(object);
});
map.getCanvas().ariaLabel = element.ariaLabel;
map.getCanvas().addEventListener("keydown", (event) => {
  if (!isPlacing()) return;
  // The Enter that pressed the button may still be held.
  if (event.key === "Enter" && !event.repeat) place(map.getCenter());
  if (!ARROWS[event.key]) return;
  // The map's own steps would jump over several houses.
  event.preventDefault();
  event.stopPropagation();
  map.panBy(ARROWS[event.key].map((way) => way * (event.shiftKey ? 50 : 5)), { animate: false }, { originalEvent: event });
});

const movedPk = sessionStorage.getItem(MOVED_KEY);
sessionStorage.removeItem(MOVED_KEY);
const moved = movedPk && objects.find(([pk]) => String(pk) === movedPk);
if (moved) {
  show(moved);
  byId("start-move")?.focus({ preventScroll: true });
}
element.dataset.drawn = "";
