function _city(Inputs,data){return(
Inputs.select(new Set(data.map((d) => d.location)), {label: "City"})
)}

function _year(Inputs){return(
Inputs.range([2012, 2015], {label: "Year", step: 1, value: 2015})
)}

function _chart(Plot,width,city,year,readings){return(
Plot.plot({
  width,
  height: 280,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px",
  ariaLabel: `Daily high and low temperatures in ${city} in ${year}`,
  x: {label: null, ticks: width / 90, tickFormat: "%b"},
  y: {label: "High and low, °C", domain: [-18, 40], ticks: 6, tickSize: 0, grid: true},
  color: {scheme: "turbo", domain: [-15, 45]},
  marks: [
    Plot.ruleX(readings, {x: "date", y1: "temp_min", y2: "temp_max", stroke: "temp_max", ariaHidden: true}),
    Plot.tip(readings, Plot.selectMaxY({x: "date", y: "temp_max", title: (d) => `Hottest: ${d.temp_max} °C`}))
  ]
})
)}

function _months(d3,readings,htl)
{
  const months = d3.groups(readings, (d) => d3.utcFormat("%b")(d.date));
  const row = (name, measure) => htl.html`<tr><th scope="row">${name}</th>${months.map(([, days]) =>
    htl.html`<td>${Math.round(measure(days))}</td>`)}</tr>`;
  return htl.html`<table>
    <thead><tr><td></td>${months.map(([month]) => htl.html`<th scope="col">${month}</th>`)}</tr></thead>
    <tbody>
      ${row("High, °C", (days) => d3.mean(days, (d) => d.temp_max))}
      ${row("Low, °C", (days) => d3.mean(days, (d) => d.temp_min))}
      ${row("Rain, mm", (days) => d3.sum(days, (d) => d.precipitation))}
    </tbody>
  </table>`;
}

function _found(Inputs,readings){return(
Inputs.search(readings, {label: "Weather", placeholder: "snow, fog, sun…", columns: ["weather"]})
)}

function _days(Inputs,found){return(
Inputs.table(found, {
  columns: ["date", "weather", "temp_max", "precipitation"],
  header: {date: "Day", weather: "Weather", temp_max: "High, °C", precipitation: "Rain, mm"},
  select: false
})
)}

function _note(md,city,year){return(
md`In ${city}, in ${year}. Data: NOAA.`
)}

function _style(htl){return(
htl.html`<style>
  p { font-style: italic; opacity: 0.8; }
  td, th { white-space: nowrap; }
</style>`
)}

function _readings(data,city,year){return(
data.filter((d) => d.location === city && d.date.getUTCFullYear() === year)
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
  main.variable(observer("viewof city")).define("viewof city", ["Inputs","data"], _city);
  main.variable(observer("city")).define("city", ["Generators", "viewof city"], (G, _) => G.input(_));
  main.variable(observer("viewof year")).define("viewof year", ["Inputs"], _year);
  main.variable(observer("year")).define("year", ["Generators", "viewof year"], (G, _) => G.input(_));
  main.variable(observer("chart")).define("chart", ["Plot","width","city","year","readings"], _chart);
  main.variable(observer("months")).define("months", ["d3","readings","htl"], _months);
  main.variable(observer("viewof found")).define("viewof found", ["Inputs","readings"], _found);
  main.variable(observer("found")).define("found", ["Generators", "viewof found"], (G, _) => G.input(_));
  main.variable(observer("days")).define("days", ["Inputs","found"], _days);
  main.variable(observer("note")).define("note", ["md","city","year"], _note);
  main.variable(observer("style")).define("style", ["htl"], _style);
  main.variable(observer("readings")).define("readings", ["data","city","year"], _readings);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
