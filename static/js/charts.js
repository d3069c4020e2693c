// Draws the figures that the server wrote into the page.

const address = (path) => new URL(path, import.meta.url).pathname;
const japanese = document.documentElement.lang === "ja";
const numbered = (suffix) => Array.from({ length: 12 }, (_, month) => `${month + 1}${suffix}`);

const CONFIG = {
  responsive: true,
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  scrollZoom: false,
  topojsonURL: address("../topojson/"), // an empty world of our own, or Plotly asks a CDN for one
  locale: japanese ? "ja" : "en",
  locales: {
    ja: {
      dictionary: {},
      format: {
        months: numbered("月"), shortMonths: numbered("月"),
        date: "%Y-%m-%d", year: "%Y年", month: "%Y年%b", dayMonth: "%b%-d日", dayMonthYear: "%Y年%b%-d日",
      },
    },
  },
};

const AXIS = {
  automargin: true, gridcolor: "#e6ebf0", linecolor: "#b9c4ce", zerolinecolor: "#b9c4ce",
  exponentformat: "none", separatethousands: true, ticklabelstandoff: 4, title: { standoff: 8 },
};

const MOST_TICKS_ON_A_PHONE = 25; // with more, the chart scrolls sideways
const MOST_SLANTED_TICKS_ON_A_PHONE = 8; // names, such as those of health centres
const ARROWS = { ArrowLeft: { right: -80 }, ArrowRight: { right: 80 }, ArrowUp: { down: -80 }, ArrowDown: { down: 80 } };

function legendOf(isMap, width) {
  const above = { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" };
  if (width > 480) return isMap ? { x: 1, xanchor: "left", y: 0.5 } : above;
  // Small, and reaching over the left axis, it has room for two columns on a phone.
  return { ...above, x: isMap ? 0 : -0.16, xanchor: "left", font: { size: 10 } };
}

function templateOf(figure, width) {
  const isMap = "geo" in figure.layout;
  return {
    layout: {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1b2733" },
      margin: isMap ? { l: 0, r: 0, t: 0, b: 0 } : { l: 50, r: 16, t: 24, b: 40 },
      legend: legendOf(isMap, width),
      hoverlabel: { bgcolor: "#fff", bordercolor: "#8a96a1", font: { color: "#1b2733" }, align: "left", namelength: -1 },
      xaxis: AXIS,
      yaxis: AXIS,
    },
  };
}

const layoutOf = (figure, plot) => ({ template: templateOf(figure, plot.clientWidth), ...figure.layout });

// Plotly does not wrap a title, so a long one would be cut at the picture's edge. A wide character counts twice.
function wrapped(text, room) {
  const lines = [""];
  let used = 0;
  for (const piece of text.match(/<br>|&#?\w+;|[!-%'-;=-~]{1,30}|./gsu) ?? []) {
    const width = piece.startsWith("&") ? 1 : piece.codePointAt(0) > 0xff ? 2 : piece.length * 1.15;
    if (piece === "<br>" || used + width > room) {
      lines.push("");
      used = 0;
    }
    if (piece !== "<br>") {
      lines[lines.length - 1] += piece;
      used += width;
    }
  }
  return lines;
}

// A saved picture leaves the page behind, so it carries its whole title, the page's heading, what the page says of
// period, unit, reference and source, and the mark of made-up data.
function save(plot, figure, format, filename) {
  const layout = structuredClone(plot.layout);
  const width = Math.max(plot.clientWidth, 900);
  const heading = document.querySelector("h1").textContent.trim().replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const title = wrapped(figure.title, (width - 40) / 7.2);
  const notes = [[heading, figure.stamp].filter(Boolean).join(" · "), ...figure.notes];
  const noteLines = notes.flatMap((note) => wrapped(note, (width - 40) / 5.7));
  const room = 19 * title.length + 15 * noteLines.length + 30;
  const height = plot.clientHeight + room + 30;
  const subtitle = { text: noteLines.join("<br>"), font: { size: 11 } };
  const place = { x: 20 / width, xanchor: "left", y: 1 - 24 / height, yanchor: "top" };
  layout.title = { text: title.join("<br>"), subtitle, font: { size: 14 }, ...place };
  layout.margin = { ...layout.margin, t: room + ("geo" in layout ? 0 : 40) };
  layout.template = templateOf(figure, width);
  const picture = { format, filename, width, height, scale: format === "png" ? 2 : 1 };
  return Plotly.downloadImage({ data: plot.data, layout, config: CONFIG }, picture);
}

// The wheel scrolls the page, so a map zooms by its buttons. The view of a fitted map is not in its layout, so it is
// read from the drawn projection; a layout's scale is relative to fitScale, which changes once the map is not fitted.
async function moveMap(plot, { factor = 1, right = 0, down = 0 }) {
  const map = () => plot._fullLayout.geo._subplot;
  const { projection, midPt } = map();
  const scale = projection.scale() * factor;
  const [lon, lat] = projection.invert([midPt[0] + right, midPt[1] + down]);
  const [turn, tilt] = projection.rotate();
  await Plotly.relayout(plot, {
    "geo.fitbounds": false, "geo.center": { lon, lat }, "geo.projection.rotation": { lon: -turn, lat: -tilt },
  });
  await Plotly.relayout(plot, { "geo.projection.scale": scale / map().fitScale });
}

// Paper is narrower than the screen, and no script runs while it is laid out: with a viewBox, a chart scales to fit.
function makeScalable(plot) {
  for (const svg of plot.querySelectorAll(".main-svg")) {
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
  }
}

async function draw(element) {
  const plot = element.querySelector(".plot");
  const read = () => JSON.parse(element.querySelector("script").textContent);
  const figure = read();
  const reset = element.querySelector("[data-reset]");
  for (const trace of figure.data) {
    if (trace.type === "choropleth") trace.geojson ??= figure.geojson;
  }
  const { tickvals = [], showticklabels = true, tickangle } = figure.layout.xaxis ?? {};
  const mostTicks = tickangle ? MOST_SLANTED_TICKS_ON_A_PHONE : MOST_TICKS_ON_A_PHONE;
  element.classList.toggle("crowded", showticklabels && tickvals.length > mostTicks);
  await Plotly.newPlot(plot, figure.data, layoutOf(figure, plot), CONFIG);
  makeScalable(plot);
  plot.on("plotly_afterplot", () => makeScalable(plot));
  plot.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || event.altKey) return;
    event.preventDefault();
    moveMap(plot, ARROWS[event.key]);
  });
  let pressed;
  plot.addEventListener("pointerdown", (event) => { pressed = event; }, true);
  plot.on("plotly_click", ({ event, points: [{ customdata }] }) => {
    // Plotly takes the end of dragging a map for a click.
    if (Math.hypot(event.clientX - pressed?.clientX, event.clientY - pressed?.clientY) > 5) return;
    if (typeof customdata === "string" && /^(\/(?!\/)|\?)/.test(customdata)) window.location.assign(customdata);
  });
  plot.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((key) => /range\[|^geo/.test(key))) reset.hidden = false;
  });
  element.addEventListener("click", async ({ target }) => {
    if (target.dataset.save) save(plot, figure, target.dataset.save, plot.getAttribute("aria-label"));
    if (target.dataset.zoom) moveMap(plot, { factor: Number(target.dataset.zoom) });
    if (target === reset) {
      await Plotly.react(plot, figure.data, layoutOf(read(), plot), CONFIG);
      reset.nextElementSibling.focus(); // a hidden button would drop the focus
      reset.hidden = true;
    }
  });
  // Also covers a chart that was drawn while folded away.
  new ResizeObserver(() => plot.offsetParent && Plotly.Plots.resize(plot)).observe(plot);
  element.dataset.drawn = "done";
}

// Unless it finds this id, Plotly adds the styles of its tile maps, which we do not use and the policy refuses.
const TILE_MAP_STYLES = "9f215cf04c5486422605d13261cb87401f4e7763b6296af81e98efbc0130da53";
document.head.append(Object.assign(document.createElement("template"), { id: TILE_MAP_STYLES }));

const plotly = new Promise((resolve, reject) => {
  const script = Object.assign(document.createElement("script"), { src: document.querySelector('[name="plotly-script"]').content });
  document.head.append(Object.assign(script, { onload: resolve, onerror: reject }));
});

export async function drawAll() {
  const elements = [...document.querySelectorAll("[data-chart]:not([data-drawn])")];
  for (const element of elements) element.dataset.drawn = "started";
  await plotly;
  await Promise.all(elements.map(draw));
}
