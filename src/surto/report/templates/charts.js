// Puts an interactive chart in the place of each picture that carries its data.
const months = JSON.parse(document.getElementById("months").textContent);
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("\n", " ");
const tinted = (colour, alpha) => colour + Math.round(255 * alpha).toString(16).padStart(2, "0");

function traces(series, top) {
  const digits = top < 20 ? ",.2f" : ",.0f";
  const common = { x: series.date, name: asText(series.label), legendgroup: series.label };
  if (series.low) {
    const edge = { ...common, mode: "lines", line: { width: 0, color: series.colour } };
    return [
      { ...edge, y: series.low, showlegend: false, hoverinfo: "skip" },
      {
        ...edge, y: series.high, customdata: series.low, fill: "tonexty",
        fillcolor: tinted(series.colour, series.alpha),
        hovertemplate: `%{customdata:${digits}} – %{y:${digits}}`,
      },
    ];
  }
  const values = { ...common, y: series.value, hovertemplate: `%{y:${digits}}` };
  if (series.bars) {
    const line = { width: 0, shape: "hvh", color: series.colour };
    return [{ ...values, mode: "lines", fill: "tozeroy", fillcolor: series.colour, line }];
  }
  return [{
    ...values,
    mode: [series.dash && "lines", series.marker && "markers"].filter(Boolean).join("+"),
    line: { color: series.colour, width: series.width + 0.4, dash: series.dash ?? "solid" },
    marker: { color: series.colour, symbol: series.marker ?? "circle", size: 6 },
  }];
}

// A band is drawn in stretches, since Plotly would fill across the days that have no value.
function stretches(series) {
  if (!series.low) return [series];
  const parts = [];
  series.low.forEach((low, day) => {
    if (low === null) return;
    if (day === 0 || series.low[day - 1] === null) parts.push({ ...series, date: [], low: [], high: [] });
    for (const key of ["date", "low", "high"]) parts.at(-1)[key].push(series[key][day]);
  });
  return parts;
}

function draw(holder, panel) {
  const data = panel.series.flatMap((series) => stretches(series).flatMap((part, index) =>
    traces(part, panel.range[1]).map((trace) => (index ? { ...trace, showlegend: false } : trace))));
  const narrow = holder.clientWidth < 600;
  const layout = {
    height: 270 + (narrow ? 20 : 5) * panel.series.length,
    margin: { l: 10, r: 10, t: 28, b: 10 },
    font: { family: "system-ui, sans-serif", color: "#1c2430", size: 12 },
    separators: language === "en" ? ".," : ",.",
    hovermode: "x unified",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // let a finger scroll
    showlegend: true,
    legend: { orientation: "h", traceorder: "normal", yref: "container", y: 0, yanchor: "bottom" },
    xaxis: {
      type: "date", ticks: "outside", tickcolor: "#c5ccd6", showgrid: false, automargin: true, hoverformat: "%-d %b %Y",
      tickformatstops: [{ dtickrange: [null, 2e9], value: "%-d %b<br>%Y" }, { dtickrange: [2e9, null], value: "%b %Y" }],
    },
    yaxis: { range: panel.range, gridcolor: "#e8ebef", automargin: true, tickformat: ",~f", zeroline: false },
    shapes: panel.levels.map(({ value, label }) => ({
      type: "line", xref: "paper", x0: 0, x1: 1, y0: value, y1: value, line: { width: 1 },
      label: { text: asText(label), textposition: "end", yanchor: "bottom" },
    })),
  };
  const modeBarButtons = [["zoomIn2d", "zoomOut2d", "pan2d", "autoScale2d", "resetScale2d"]];
  Plotly.newPlot(holder, data, layout, { responsive: true, displaylogo: false, locale: "page", modeBarButtons });
}

if (window.Plotly) {
  const dictionary = JSON.parse(document.getElementById("buttons").textContent);
  Plotly.register({ moduleType: "locale", name: "page", dictionary, format: { shortMonths: months } });
  for (const figure of document.querySelectorAll("figure.chart")) {
    const panels = JSON.parse(figure.querySelector("script").textContent);
    const live = figure.querySelector(".live");
    figure.classList.toggle("interactive", panels.length > 0);
    for (const panel of panels) {
      live.appendChild(document.createElement("h4")).textContent = panel.title;
      draw(live.appendChild(document.createElement("div")), panel);
    }
  }
}
