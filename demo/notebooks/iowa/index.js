function _1(md,share){return(
md`### Iowa’s electricity

Renewables made **${share[2001]}%** of the state’s power in 2001, and **${share[2017]}%** in 2017.`
)}

function _chart(Plot,width,data){return(
Plot.plot({
  width,
  height: 240,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px",
  ariaLabel: "Electricity generated in Iowa by source, with renewables growing after 2007",
  x: {label: null, ticks: width / 90},
  y: {label: "Terawatt-hours", transform: (d) => d / 1000, nice: true, ticks: 4, tickSize: 0, grid: true},
  color: {range: ["#8b949e", "#e0a030", "#2fa596"], legend: true, style: "font: inherit; font-size: 12px"},
  marks: [Plot.areaY(data, {x: "year", y: "net_generation", fill: "source", fillOpacity: 0.85, ariaHidden: true})]
})
)}

function _sources(data){return(
[...new Set(data.map((d) => d.source))]
)}

function _share(d3,data)
{
  const total = (rows) => d3.sum(rows, (d) => d.net_generation);
  const percent = (rows) => Math.round(100 * total(rows.filter((d) => d.source === "Renewables")) / total(rows));
  return Object.fromEntries(d3.rollup(data, percent, (d) => d.year.getUTCFullYear()));
}

function _data(FileAttachment){return(
FileAttachment("iowa-electricity.csv").csv({typed: true})
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["iowa-electricity.csv", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/iowa-electricity.csv", mimeType: "text/csv", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md","share"], _1);
  main.variable(observer("chart")).define("chart", ["Plot","width","data"], _chart);
  main.variable(observer("sources")).define("sources", ["data"], _sources);
  main.variable(observer("share")).define("share", ["d3","data"], _share);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
