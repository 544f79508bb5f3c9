function _1(md){return(
md`# Unemployment in one industry

The monthly rate in the United States, with one year picked out. Data: US Bureau of Labor Statistics.`
)}

function _industry(){return(
"Construction"
)}

function _year(Inputs){return(
Inputs.range([2000, 2009], {label: "Year", step: 1, value: 2009})
)}

function _chart(Plot,width,industry,year,average,months)
{
  const rate = {x: "date", y: "rate", ariaHidden: true};
  const title = {frameAnchor: "top-left", dx: -36, ariaHidden: true};
  return Plot.plot({
    width,
    height: 190,
    marginTop: 48,
    marginLeft: 38,
    marginRight: 16,
    marginBottom: 22,
    style: "font: inherit; font-size: 12px; overflow: visible",
    ariaLabel: `${industry}: ${average.toFixed(1)}% unemployed in ${year}`,
    x: {label: null, ticks: width < 200 ? "5 years" : "2 years"},
    // A fixed scale, so that one industry's chart can be read against another's.
    y: {label: null, domain: [0, 30], ticks: 3, tickFormat: (d) => `${d}%`, tickSize: 0, grid: true},
    marks: [
      Plot.areaY(months, {...rate, fillOpacity: 0.15}),
      Plot.areaY(months.filter((d) => d.year === year), {...rate, fill: "#de6a45"}),
      Plot.lineY(months, {...rate, strokeWidth: 1}),
      Plot.text([industry], {...title, dy: -46, fontWeight: 600, fontSize: 13}),
      Plot.text([`${average.toFixed(1)}% in ${year}`], {...title, dy: -29, fillOpacity: 0.75})
    ]
  });
}

function _average(d3,months,year){return(
d3.mean(months.filter((d) => d.year === year), (d) => d.rate)
)}

function _months(data,industry)
{
  const months = data.filter((d) => d.series === industry);
  if (months.length === 0) throw new Error(`there are no figures for ${industry}`);
  return months;
}

async function _data(FileAttachment){return(
(await FileAttachment("unemployment-across-industries.json").json()).map((d) => ({...d, date: new Date(Date.UTC(d.year, d.month - 1))}))
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["unemployment-across-industries.json", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/unemployment-across-industries.json", mimeType: "application/json", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("industry")).define("industry", _industry);
  main.variable(observer("viewof year")).define("viewof year", ["Inputs"], _year);
  main.variable(observer("year")).define("year", ["Generators", "viewof year"], (G, _) => G.input(_));
  main.variable(observer("chart")).define("chart", ["Plot","width","industry","year","average","months"], _chart);
  main.variable(observer("average")).define("average", ["d3","months","year"], _average);
  main.variable(observer("months")).define("months", ["data","industry"], _months);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
