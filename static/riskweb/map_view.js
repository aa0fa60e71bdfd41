// What every map has: a view that fits its bounds, zoom buttons and a scale bar.

import { CONFIG } from "./plotly_config.js";

const TILE_PIXELS = 512;
const CLOSEST_ZOOM = 18;
const SCALE_PIXELS = 120;

export function fitted(element, [west, south, east, north]) {
  const mercator = (latitude) => Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI);
  const across = (0.9 * element.clientWidth) / ((east - west) / 360);
  const down = (0.9 * element.clientHeight) / (mercator(north) - mercator(south));
  const zoom = Math.min(CLOSEST_ZOOM, Math.log2(Math.min(across, down) / TILE_PIXELS));
  return { center: { lon: (west + east) / 2, lat: (south + north) / 2 }, zoom };
}

const isTiled = (layer) => layer.sourcetype === "raster";
const mapOf = (element) => element._fullLayout.map._subplot.map;

// Plotly gives up whatever it is drawing at any error of the map, so it must not hear of a tile's.
function onFailedTile(map, handle) {
  const fire = map.fire.bind(map);
  map.fire = (event, ...more) => {
    if (event.type !== "error" || !event.tile) return fire(event, ...more);
    handle();
    map.triggerRepaint();
    return map;
  };
}

// Plotly draws the picture on a map of its own, which a failing tile would stop too.
function pictureButton(note) {
  function click(element) {
    const { data, layout, clientWidth: width, clientHeight: height } = element;
    const hasAllTiles = note.hidden && mapOf(element).areTilesLoaded();
    const layers = layout.map.layers.filter((layer) => hasAllTiles || !isTiled(layer));
    const figure = { data, layout: { ...layout, map: { ...layout.map, layers } } };
    Plotly.downloadImage(figure, { format: "png", filename: "map", width, height });
  }
  return { name: "toImage", title: document.documentElement.dataset.toImage, icon: Plotly.Icons.camera, click };
}

// Gives the map library under Plotly, which knows every place and not only the markers.
export async function drawMap(element, data, layout, options = {}) {
  const note = Object.assign(document.createElement("p"), { id: "tiles-failed", role: "status", hidden: true });
  const modeBarButtons = [["zoomInMap", "zoomOutMap", pictureButton(note)]];
  const { layers } = layout.map;
  // The base map comes last, so that nothing waits for another host.
  layout.map.layers = layers.filter((layer) => !isTiled(layer));
  await Plotly.newPlot(element, data, layout, { ...CONFIG, modeBarButtons, displayModeBar: true, ...options });
  const map = mapOf(element);
  onFailedTile(map, () => {
    Object.assign(element.appendChild(note), { hidden: false, textContent: document.documentElement.dataset.tilesFailed });
  });
  if (layers.some(isTiled)) Plotly.relayout(element, { "map.layers": layers });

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
  return map;
}
