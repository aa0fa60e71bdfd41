const { zoomIn, zoomOut, toImage } = document.documentElement.dataset;
const dictionary = { "Zoom in": zoomIn, "Zoom out": zoomOut, "Download plot as a PNG": toImage };

export const CONFIG = {
  locale: "own",
  locales: { own: { dictionary } },
  displaylogo: false,
  showSendToCloud: false,
  responsive: true,
  modeBarButtons: [["toImage"]],
};
