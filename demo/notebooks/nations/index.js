function _1(md){return(
md`# Smaller families, longer lives

A circle is a country, and its area the population. Data: Gapminder.`
)}

function _year(Inputs){return(
Inputs.range([1955, 2005], {label: "Year", step: 5, value: 1955})
)}

function _chart(d3,width,data,color,htl)
{
  const height = 360;
  const margin = {top: 32, right: 12, bottom: 40, left: 28};
  const x = d3.scaleLinear([0.5, 9], [margin.left, width - margin.right]);
  const y = d3.scaleLinear([25, 85], [height - margin.bottom, margin.top]);
  const radius = d3.scaleSqrt([0, d3.max(data, (d) => d.pop)], [1.5, width / 18]);
  const svg = d3.create("svg").attr("width", width).attr("height", height).attr("role", "img");

  const axis = (g, draw) => g.call(draw.tickPadding(8))
    .attr("font-family", null)
    .attr("font-size", null)
    .call(() => g.select(".domain").remove())
    .call(() => g.selectAll("line").attr("stroke-opacity", 0.1));
  const text = (left, top, anchor) => svg.append("text")
    .attr("x", left)
    .attr("y", top)
    .attr("text-anchor", anchor)
    .attr("fill", "currentColor");

  svg.append("g")
    .attr("transform", `translate(0,${height - margin.bottom})`)
    .call(axis, d3.axisBottom(x).ticks(8).tickSize(margin.top + margin.bottom - height));
  svg.append("g")
    .attr("transform", `translate(${margin.left},0)`)
    .call(axis, d3.axisLeft(y).ticks(6).tickSize(margin.left + margin.right - width));
  text(0, 16, "start").text("↑ Life expectancy, years");
  text(width - margin.right, height - 4, "end").text("Children per woman →");
  const stamp = text(margin.left + 12, y(30) - 10, "start").attr("font-size", 56).attr("fill-opacity", 0.2);
  const countries = svg.append("g").attr("fill-opacity", 0.7);

  const place = (circle) => circle
    .attr("cx", (d) => x(d.fertility))
    .attr("cy", (d) => y(d.life_expect))
    .attr("r", (d) => radius(d.pop));

  function update(year) {
    const rows = d3.sort(data.filter((d) => d.year === year), (d) => -d.pop);
    svg.attr("aria-label", `Life expectancy against children per woman in ${year}`);
    stamp.text(year);
    countries.selectAll("circle")
      .data(rows, (d) => d.country)
      .join((enter) => enter.append("circle")
        .attr("fill", (d) => color(d.cluster))
        .call(place)
        .call((circle) => circle.append("title").text((d) => d.country)))
      .transition()
      .duration(matchMedia("(prefers-reduced-motion)").matches ? 0 : 500)
      .ease(d3.easeCubicOut)
      .call(place);
  }

  const regions = ["South Asia", "Europe", "Sub-Saharan Africa", "Americas", "East Asia, Pacific", "Middle East, North Africa"];
  const key = regions.map((region, i) => htl.html`<span><span style=${{color: color(i)}} aria-hidden="true">●</span> ${region}</span>`);
  return Object.assign(htl.html`<figure style="font-size: 12px">
    ${svg.node()}
    <figcaption style="display: flex; flex-wrap: wrap; gap: 0 1em">${key}</figcaption>
  </figure>`, {update});
}

function _4(chart,year){return(
chart.update(year)
)}

function _color(d3){return(
d3.scaleOrdinal(d3.range(6), ["#e0a030", "#4587cf", "#9a72c9", "#2fa596", "#de6a45", "#8b949e"])
)}

function _data(FileAttachment){return(
FileAttachment("gapminder.json").json()
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["gapminder.json", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/gapminder.json", mimeType: "application/json", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("viewof year")).define("viewof year", ["Inputs"], _year);
  main.variable(observer("year")).define("year", ["Generators", "viewof year"], (G, _) => G.input(_));
  main.variable(observer("chart")).define("chart", ["d3","width","data","color","htl"], _chart);
  main.variable(observer()).define(["chart","year"], _4);
  main.variable(observer("color")).define("color", ["d3"], _color);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
