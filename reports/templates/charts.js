// Draws Vega-Lite specifications. Users' words reach the page only through textContent.
const theme = JSON.parse(document.getElementById("theme").textContent);
const tip = document.getElementById("tip");

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// `lines` is a heading followed by rows of a name, a text and perhaps a colour.
function showTip(_handler, event, _item, lines) {
  tip.hidden = !Array.isArray(lines);
  if (tip.hidden) return;
  const [heading, ...rows] = lines;
  tip.replaceChildren(element("strong", heading), ...rows.map(([name, text, colour]) => {
    const label = element("span", name);
    if (colour) {
      label.prepend(Object.assign(element("i"), { className: "key" }));
      label.style.setProperty("--c", colour);
    }
    return element("div", label, element("span", text));
  }));
  const beside = (at, size, room) => Math.max(4, at + 16 + size > room ? at - 16 - size : at + 16);
  tip.style.left = "0";
  tip.style.left = `${beside(event.clientX, tip.offsetWidth, innerWidth)}px`;
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, innerHeight)}px`;
}

// Drawings of one plot wait for each other, so that the last one asked for is the one that stays.
function draw(plot, spec) {
  const sized = { ...spec, width: plot.clientWidth, autosize: { type: "fit-x", contains: "padding" } };
  const options = { config: theme, mode: "vega-lite", renderer: "svg", actions: false, tooltip: showTip };
  plot.drawing = Promise.allSettled([plot.drawing]).then(async () => {
    const sheet = element("div");
    const { view } = await vegaEmbed(sheet, sized, { ...options, defaultStyle: false });
    plot.view?.finalize();
    plot.view = view;
    plot.replaceChildren(sheet);
    return view;
  });
  return plot.drawing;
}

function chart(figure) {
  const { spec } = JSON.parse(figure.querySelector("script").textContent);
  return () => draw(figure.querySelector(".plot"), spec);
}
