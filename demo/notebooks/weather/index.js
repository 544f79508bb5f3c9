function _1(md){return(
md`# Four years of weather

Daily highs, lows and rain, with their moving averages. Data: NOAA.`
)}

function _city(){return(
"Seattle"
)}

function _days(){return(
7
)}

function _chart(Plot,width,city,days,readings){return(
Plot.plot({
  width,
  height: 380,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px",
  ariaLabel: `Daily high and low temperatures in ${city}`,
  x: {label: null, ticks: "year"},
  y: {label: `${city}: high and low, °C, ${days}-day average`, domain: [-18, 40], ticks: 6, tickSize: 0, grid: true},
  marks: [
    Plot.areaY(readings, {x: "date", y1: "temp_min", y2: "temp_max", curve: "step", fillOpacity: 0.12, ariaHidden: true}),
    Plot.ruleY([0], {strokeOpacity: 0.5, ariaHidden: true}),
    Plot.lineY(readings, Plot.windowY(days, {x: "date", y: "temp_max", stroke: "#de6a45", ariaHidden: true})),
    Plot.lineY(readings, Plot.windowY(days, {x: "date", y: "temp_min", stroke: "#4587cf", ariaHidden: true}))
  ]
})
)}

function _rain(Plot,width,city,days,readings){return(
Plot.plot({
  width,
  height: 230,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px",
  ariaLabel: `Daily rain and snow in ${city}`,
  x: {label: null, ticks: "year"},
  y: {label: "Rain and snow, mm a day", nice: true, ticks: 3, tickSize: 0, grid: true},
  marks: [
    Plot.areaY(readings, Plot.windowY(days, {x: "date", y2: "precipitation", y1: 0, fill: "#2fa596", fillOpacity: 0.8, ariaHidden: true}))
  ]
})
)}

function _hottest(d3,readings){return(
d3.max(readings, (d) => d.temp_max)
)}

function _readings(data,city)
{
  const readings = data.filter((d) => d.location === city);
  if (readings.length === 0) throw new Error(`there is no station in ${city}`);
  return readings;
}

function _cities(data){return(
[...new Set(data.map((d) => d.location))]
)}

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
  main.variable(observer("days")).define("days", _days);
  main.variable(observer("chart")).define("chart", ["Plot","width","city","days","readings"], _chart);
  main.variable(observer("rain")).define("rain", ["Plot","width","city","days","readings"], _rain);
  main.variable(observer("hottest")).define("hottest", ["d3","readings"], _hottest);
  main.variable(observer("readings")).define("readings", ["data","city"], _readings);
  main.variable(observer("cities")).define("cities", ["data"], _cities);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
