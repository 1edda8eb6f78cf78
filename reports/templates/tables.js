// Tables sort by a click on a heading. Long ones start folded and can be filtered.
const FOLDED_ROWS = 15;

function sortKey(cell) {
  if (cell.classList.contains("t")) return cell.textContent.trim();
  const figure = parseFloat(cell.textContent.replace("−", "-").replace(/[,<]/g, ""));
  return Number.isNaN(figure) ? null : figure;
}

function enlivenTable(block) {
  const body = block.querySelector("tbody");
  const [count, more, filter] = block.querySelector(".rows")?.children ?? [];

  function showRows() {
    if (!filter) return;
    const all = block.classList.contains("all");
    const word = filter.value.trim().toLowerCase();
    let shown = 0;
    for (const row of body.rows) {
      row.hidden = (!all && shown >= FOLDED_ROWS) || !row.textContent.toLowerCase().includes(word);
      if (!row.hidden) shown += 1;
    }
    count.textContent = `${shown} of ${body.rows.length} rows`;
    more.textContent = all ? "Show fewer" : "Show all";
  }

  const headings = [...block.querySelectorAll("th")];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const keyed = [...body.rows].map((row) => [sortKey(row.cells[column]), row]);
    keyed.sort(([a], [b]) => {
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b);
    });
    body.append(...keyed.map(([, row]) => row));
    showRows();
  }));
  block.querySelector(".save")?.addEventListener("click", () => saveTable(block));
  more?.addEventListener("click", () => { block.classList.toggle("all"); showRows(); });
  filter?.addEventListener("input", showRows);
  showRows();
}
