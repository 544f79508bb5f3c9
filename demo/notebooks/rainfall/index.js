function _1(md){return(
md`# Rain by month

Averages over 2012 to 2015. Click a bar to choose its month. Data: NOAA.`
)}

function _city(){return(
"Seattle"
)}

function _month(Plot,width,city,months,d3)
{
  const chart = Plot.plot({
    width,
    height: 340,
    marginTop: 32,
    marginLeft: 32,
    marginRight: 0,
    style: "font: inherit; font-size: 12px",
    x: {domain: months.map((d) => d.name), label: null, tickSize: 0, tickFormat: (name) => name.slice(0, width < 480 ? 1 : 3)},
    y: {label: `${city}: rain and snow, mm a month`, domain: [0, 170], ticks: 4, tickSize: 0, grid: true},
    marks: [Plot.barY(months, {x: "name", y: "rain", fill: "#2fa596"})]
  });
  let month;
  const show = (name) => {
    month = name;
    bars.attr("aria-pressed", (d) => d.name === month).attr("fill-opacity", (d) => (d.name === month ? 1 : 0.4));
  };
  const choose = (event, {name}) => {
    event.preventDefault();
    show(name);
    chart.dispatchEvent(new Event("input", {bubbles: true}));
  };
  const bars = d3.select(chart).selectAll("[aria-label=bar] > rect")
    .data(months)
    .attr("role", "button")
    .attr("tabindex", 0)
    .attr("aria-label", (d) => d.name)
    .attr("cursor", "pointer")
    .on("click", choose)
    .on("keydown", (event, d) => (event.key === "Enter" || event.key === " ") && choose(event, d));
  show("January");

  // A view whose value can be set is one that a page can move.
  return Object.defineProperty(chart, "value", {get: () => month, set: show});
}

function _typical(months,month){return(
months.find((d) => d.name === month)
)}

function _months(d3,data,city)
{
  const readings = data.filter((d) => d.location === city);
  const years = new Set(readings.map((d) => d.date.getUTCFullYear())).size;
  return d3.groups(readings, (d) => d3.utcFormat("%B")(d.date)).map(([name, days]) => ({
    name,
    rain: Math.round(d3.sum(days, (d) => d.precipitation) / years),
    wetDays: Math.round(days.filter((d) => d.precipitation > 0).length / years)
  }));
}

function _data(FileAttachment){return(
FileAttachment("weather.csv").csv({typed: true})
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["weather.csv", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/weather.csv", mimeType: "text/csv", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("city")).define("city", _city);
  main.variable(observer("viewof month")).define("viewof month", ["Plot","width","city","months","d3"], _month);
  main.variable(observer("month")).define("month", ["Generators", "viewof month"], (G, _) => G.input(_));
  main.variable(observer("typical")).define("typical", ["months","month"], _typical);
  main.variable(observer("months")).define("months", ["d3","data","city"], _months);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
