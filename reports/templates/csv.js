// Saves a table as CSV: every row on the page, in its present order, with figures as shown and units in the headings.

// A spreadsheet runs text that starts like a formula, even in quotes. One that splits at semicolons sees more starts.
function csvText(text) {
  return `"${text.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'").replaceAll('"', '""')}"`;
}

function csvCell(cell) {
  const text = cell.dataset.small ?? cell.textContent.trim();
  if (text === "–") return "";
  return cell.classList.contains("t") ? csvText(text) : text.replace("−", "-").replace(/[,+]/g, "");
}

function saveTable(block) {
  const headings = [...block.querySelectorAll("th")].map((heading) => {
    const title = heading.querySelector("button").textContent;
    const unit = heading.dataset.unit ?? heading.querySelector("small")?.textContent;
    return csvText(unit ? `${title} (${unit})` : title);
  });
  const rows = [...block.querySelector("tbody").rows].map((row) => [...row.cells].map(csvCell));
  const names = [document.querySelector("h1"), block.closest(".zone")?.querySelector(".zone-name"), block.querySelector("h3")];
  // The byte-order mark tells Excel that this is UTF-8.
  const file = new Blob(["\ufeff", ...[headings, ...rows].map((row) => `${row.join(",")}\r\n`)], { type: "text/csv" });
  const link = document.createElement("a");
  link.download = `${names.map((name) => name?.textContent).join(" ").match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "table"}.csv`;
  link.href = URL.createObjectURL(file);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
