function _1(md){return(
md`# What penguins weigh

The body mass of the penguins whose flippers are within a range of lengths. Data: Kristen Gorman and Palmer Station LTER (CC0).`
)}

function _lengths(){return(
null
)}

function _chart(Plot,width,chosen,data)
{
  const bars = (rows, style) => Plot.rectY(rows, Plot.binX({y: "count"}, {x: "Body Mass (g)", interval: 250, ariaHidden: true, ...style}));
  return Plot.plot({
    width,
    height: 200,
    marginTop: 32,
    marginBottom: 40,
    style: "font: inherit; font-size: 12px; overflow: visible",
    ariaLabel: `Body mass of ${chosen.length} of ${data.length} penguins`,
    x: {ticks: width / 90, tickSize: 0},
    y: {label: `${chosen.length} of ${data.length} penguins`, ticks: 3, tickSize: 0, grid: true},
    marks: [bars(data, {fillOpacity: 0.12}), bars(chosen, {fill: "#4587cf"})]
  });
}

function _chosen(data,lengths){return(
data.filter(({"Flipper Length (mm)": length}) => !lengths || (lengths[0] <= length && length <= lengths[1]))
)}

async function _data(FileAttachment){return(
(await FileAttachment("penguins.json").json()).filter((d) => d["Body Mass (g)"] !== null)
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["penguins.json", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/penguins.json", mimeType: "application/json", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("lengths")).define("lengths", _lengths);
  main.variable(observer("chart")).define("chart", ["Plot","width","chosen","data"], _chart);
  main.variable(observer("chosen")).define("chosen", ["data","lengths"], _chosen);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
