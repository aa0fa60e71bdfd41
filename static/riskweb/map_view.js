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

// Gives the map library under Plotly, which knows every place and not only the markers.
export async function drawMap(element, data, layout, options = {}) {
  const modeBarButtons = [["zoomInMap", "zoomOutMap", "toImage"]];
  await Plotly.newPlot(element, data, layout, { ...CONFIG, modeBarButtons, displayModeBar: true, ...options });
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
  return map;
}
