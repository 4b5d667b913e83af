#include <fmt/format.h>

#include <algorithm>

#include "firmwatt/version.hpp"
#include "report/html/page.hpp"
#include "report/html/repeat_command.hpp"
#include "report/plot/drawing.hpp"

namespace firmwatt::report {
namespace {

constexpr const char* kStyleSheet = R"(<style>
.firmwatt { box-sizing: border-box; max-width: 1000px; margin: 0 auto; padding: 24px;
  font: 16px/1.45 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff;
  overflow-wrap: anywhere; -webkit-text-size-adjust: 100%; }
.firmwatt h1 { font-size: 1.6em; line-height: 1.2; margin: 0 0 .2em; }
.firmwatt h2 { font-size: 1.1em; margin: 1.6em 0 .4em; break-after: avoid; }
.firmwatt p { margin: .5em 0; }
.firmwatt .note, .firmwatt figcaption { color: #555; font-size: .85em; }
.firmwatt .conclusion, .firmwatt .warning { margin: 1em 0; padding: .6em .9em;
  border-left: 4px solid #0072b2; background: #eef5fa; }
.firmwatt .conclusion { font-size: 1.15em; }
.firmwatt .warning { border-color: #d55e00; background: #fcf2ea; }
.firmwatt .scroll { overflow-x: auto; /* A shadow shows while columns lie beyond the edge. */
  background: linear-gradient(#fff, #fff) right / 14px 100% no-repeat local,
    linear-gradient(to left, #0004, #0000) right / 12px 100% no-repeat; }
.firmwatt summary { margin: 1.2em 0 .4em; cursor: pointer; break-after: avoid; }
.firmwatt summary h2 { display: inline; }
.firmwatt .short { break-inside: avoid; }
.firmwatt table { width: 100%; border-collapse: collapse; table-layout: auto; font-size: .9em;
  font-variant-numeric: tabular-nums; color: inherit; overflow-wrap: normal; }
.firmwatt table tbody tr:nth-child(n) { break-inside: avoid; background: none; }
.firmwatt table th, .firmwatt table td { padding: .3em .9em .3em 0; text-align: left;
  vertical-align: top; border-bottom: 1px solid #e4e4e4; }
.firmwatt table th { border-color: #222; vertical-align: bottom; }
.firmwatt table .long { overflow-wrap: anywhere; min-width: 8em; }
.firmwatt .plots { display: grid; gap: 1.5em 1em; margin-top: 2em;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); }
.firmwatt figure { margin: 0; max-width: 640px; break-inside: avoid; }
.firmwatt svg { display: block; width: 100%; height: auto; }
.firmwatt pre { margin: 0; padding: .7em .9em; max-height: 20em; overflow-y: auto; font-size: .85em;
  white-space: pre-wrap; background: #f4f4f4; user-select: all; }
.firmwatt pre span { display: inline-block; }
@media screen and (max-width: 600px) {
  .firmwatt { padding: 14px 10px; font-size: 15px; }
  .firmwatt table { font-size: .82em; }
  .firmwatt table th, .firmwatt table td { padding-right: .6em; }
}
@media print {
  .firmwatt { padding: 0; font-size: 10pt; }
  .firmwatt .plots { grid-template-columns: 1fr 1fr; }
  .firmwatt .scroll { overflow: visible; background: none; }
  .firmwatt .note { break-before: avoid; }
  .firmwatt .conclusion, .firmwatt .warning { break-inside: avoid; print-color-adjust: exact; }
  .firmwatt details::details-content { content-visibility: visible; }
  .firmwatt summary { list-style: none; }
  .firmwatt .wide { font-size: .75em; overflow-wrap: anywhere; }
  .firmwatt pre:not(.long) { max-height: none; }
}
</style>
)";

std::string element(std::string_view tag, const std::string& text, std::string_view kind = "") {
  if (text.empty()) return "";
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag,
                     kind.empty() ? "" : fmt::format(" class=\"{}\"", kind), plot::xml_text(text));
}

/// A narrow column may break a name after its parts, but keeps ± with its number.
std::string cell_html(const std::string& cell) {
  const std::string text = plot::xml_text(cell);
  std::string html;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ' ' && html.ends_with("±")) {
      html += "\u00A0";
    } else {
      html += text[i];
    }
    if ((text[i] == '_' || text[i] == '.') && text[i + 1] >= 'a' && text[i + 1] <= 'z')
      html += "<wbr>";
  }
  return html;
}

/// With `may_fold`, a long table is closed until its title is clicked.
std::string table_html(const Table& table, bool may_fold = false) {
  if (table.rows.size() < 2) return "";
  const std::size_t count = std::min(table.rows.size(), kMostRows + 1);
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < table.rows[0].size(); ++column) {
    const auto filled = [&](const TextRow& row) {
      return column < row.size() && !row[column].empty();
    };
    if (std::any_of(table.rows.begin() + 1, table.rows.end(), filled)) columns.push_back(column);
  }
  const bool is_short = count < 14;
  const bool folds = may_fold && count > 8 && !table.title.empty();
  const std::string title = element("h2", table.title);
  std::string html =
      fmt::format("{}<div class=\"scroll{}\"><table{}>\n<thead>",
                  folds ? "<details><summary>" + title + "</summary>" : title,
                  is_short ? " short" : "", columns.size() > 8 ? " class=\"wide\"" : "");
  for (std::size_t i = 0; i < count; ++i) {
    html += "<tr>";
    for (const std::size_t column : columns) {
      const std::string cell = column < table.rows[i].size() ? table.rows[i][column] : "";
      // A number is never broken, but a long name may be.
      html += fmt::format("<{0}{1}>{2}</{0}>", i == 0 ? "th" : "td",
                          cell.size() > 36 ? " class=\"long\"" : "", cell_html(cell));
    }
    html += i == 0 ? "</tr></thead>\n<tbody>\n" : "</tr>\n";
  }
  html += "</tbody></table></div>\n";
  if (count < table.rows.size()) {
    html += element(
        "p", fmt::format("Only the first {} rows are shown; CSV and JSON hold all.", kMostRows),
        "note");
  }
  return html + element("p", table.note, "note") + (folds ? "</details>\n" : "");
}

/// Each flag is a block, so that a line does not break at its dashes.
std::string command_html(std::string_view command) {
  std::string html = "<pre>";
  if (command.size() > kLongestCommand) {
    html = element("p", "It holds its data, so copy it from the screen; print shows its start.",
                   "note") +
           "<pre class=\"long\">";
  }
  for (std::size_t start = 0; start < command.size();) {
    const std::size_t end = std::min(command.find('\n', start), command.size());
    if (start > 0) {
      html += '\n' + plot::xml_text(command.substr(start, end - start));
    } else {
      for (std::string_view line = command.substr(0, end); !line.empty();) {
        const std::size_t length = std::min(line.find(" --"), line.size() - 1) + 1;
        html += "<span>" + plot::xml_text(line.substr(0, length)) + "</span>";
        line.remove_prefix(length);
      }
    }
    start = end + 1;
  }
  return html + "</pre>\n";
}

std::string summary_html(const Page& page) {
  std::string html =
      element("p", page.subtitle, "note") + element("p", page.conclusion, "conclusion");
  for (const std::string& warning : page.warnings)
    html += element("p", "Warning: " + warning, "warning");
  for (const Table& table : page.opening) html += table_html(table);
  html += table_html(page.key_figures);
  if (page.plots.empty()) return html;
  html += "<div class=\"plots\">\n";
  for (const auto& [panel, caption] : page.plots)
    html += "<figure>\n" + plot::to_svg(panel) + element("figcaption", caption) + "</figure>\n";
  return html + "</div>\n";
}

}  // namespace

std::string to_html(const Page& page) {
  std::string body = element("h1", page.title) + summary_html(page);
  for (const Table& table : page.details) body += table_html(table, /*may_fold=*/true);
  if (!page.notes.empty()) body += element("h2", "Notes");
  for (const std::string& note : page.notes) body += element("p", note);
  body += element("h2", "To repeat this run") + command_html(page.command) +
          element("p", fmt::format("Written by firmwatt {}.", version()), "note");
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
{}<style>body {{ margin: 0; }} @page {{ margin: 15mm; }}</style>
{}</head>
<body>
<main class="firmwatt">
{}</main>
</body>
</html>
)",
                     element("title", page.title), kStyleSheet, body);
}

std::string to_fragment(Page page) {
  // A fragment leaves out the details, which may be the only table.
  if (page.key_figures.rows.size() < 2 && !page.details.empty()) page.key_figures = page.details[0];
  // The other classes keep a notebook from reading dollar signs in a name as mathematics.
  return fmt::format("<div class=\"firmwatt tex2jax_ignore mathjax_ignore\">\n{}{}{}</div>\n",
                     kStyleSheet, element("h2", page.title), summary_html(page));
}

}  // namespace firmwatt::report
