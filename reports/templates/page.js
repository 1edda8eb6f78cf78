// Draws the chosen zone's charts first and the others after, so that all are there when the page is printed.
const root = document.documentElement;
const zoneChoice = document.getElementById("zone");
root.classList.add("live");
document.querySelectorAll(".table").forEach(enlivenTable);

const figures = [...document.querySelectorAll("figure.chart, figure.timeline")].map((figure) => ({
  figure,
  redraw: figure.classList.contains("timeline") ? timeline(figure) : chart(figure),
  width: 0,
}));

async function drawAll() {
  if (root.dataset.charts === "drawing") return;
  root.dataset.charts = "drawing";
  for (;;) {
    const stale = figures.filter(({ figure, width }) => figure.clientWidth && width !== figure.clientWidth);
    const next = stale.find(({ figure }) => !figure.closest(".elsewhere")) ?? stale[0];
    if (!next) break;
    next.width = next.figure.clientWidth;
    try {
      await next.redraw();
    } catch (error) {
      console.error(error);
      next.figure.querySelector(".plot").textContent = "This browser could not draw the chart.";
    }
    await new Promise((resume) => setTimeout(resume));
  }
  root.dataset.charts = "drawn";
}

function showZone() {
  for (const zone of document.querySelectorAll(".zone")) {
    zone.classList.toggle("elsewhere", Number(zone.dataset.zone) !== (zoneChoice?.selectedIndex ?? 0));
  }
}

for (const choice of document.querySelectorAll(".choice")) {
  const select = choice.querySelector("select");
  const show = () => choice.querySelectorAll(".option").forEach((option, index) => {
    option.classList.toggle("elsewhere", index !== select.selectedIndex);
  });
  select.addEventListener("change", show);
  show();
}

zoneChoice?.addEventListener("change", showZone);
addEventListener("resize", drawAll);
addEventListener("scroll", () => { tip.hidden = true; }, { passive: true });
showZone();
drawAll();
