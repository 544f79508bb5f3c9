function _1(md){return(
md`# Sales

What a made-up shop sold each month, in two regions.`
)}

function _year(Inputs){return(
Inputs.range([2020, 2024], {label: "Year", step: 1, value: 2024})
)}

function _chart(Plot,width,height,region,year,months,targets){return(
Plot.plot({
  width,
  height,
  ariaLabel: `Sales by month in the ${region}, ${year}`,
  x: {label: null, tickFormat: (month) => "JFMAMJJASOND"[month - 1]},
  y: {label: `Sales in the ${region}`, domain: [0, 70], grid: true},
  marks: [
    Plot.barY(months, {x: "month", y: "sales", fill: "steelblue"}),
    Plot.ruleY(targets.filter((row) => row.region === region), {y: "target", strokeDasharray: "4 3"})
  ]
})
)}

function _total(d3,months){return(
d3.sum(months, (row) => row.sales)
)}

function _months(rows,year,region){return(
rows.filter((row) => row.year === year && row.region === region)
)}

function _region(){return(
"north"
)}

function _height(){return(
240
)}

function _targets(){return(
[{region: "north", target: 45}, {region: "south", target: 40}]
)}

function _years(d3,rows){return(
[...d3.union(rows.map((row) => row.year))]
)}

function _rows(FileAttachment){return(
FileAttachment("sales.csv").csv({typed: true})
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  const fileAttachments = new Map([
    ["sales.csv", {url: new URL("./files/sales.csv", import.meta.url), mimeType: "text/csv"}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("viewof year")).define("viewof year", ["Inputs"], _year);
  main.variable(observer("year")).define("year", ["Generators", "viewof year"], (G, _) => G.input(_));
  main.variable(observer("chart")).define("chart", ["Plot","width","height","region","year","months","targets"], _chart);
  main.variable(observer("total")).define("total", ["d3","months"], _total);
  main.variable(observer("months")).define("months", ["rows","year","region"], _months);
  main.variable(observer("region")).define("region", _region);
  main.variable(observer("height")).define("height", _height);
  main.variable(observer("targets")).define("targets", _targets);
  main.variable(observer("years")).define("years", ["d3","rows"], _years);
  main.variable(observer("rows")).define("rows", ["FileAttachment"], _rows);
  return main;
}
