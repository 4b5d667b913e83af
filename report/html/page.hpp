// A report, described apart from its markup. Every string here is plain text.
#pragma once

#include <string>
#include <vector>

#include "io/text/layout.hpp"
#include "report/plot/figure.hpp"

namespace firmwatt::report {

/// A longer table is cut, and says so.
inline constexpr std::size_t kMostRows = 200;

struct Table {
  std::string title;
  /// The header comes first. Columns that are empty below it are left out.
  std::vector<TextRow> rows;
  std::string note{};
};

struct Plot {
  plot::Panel panel;
  std::string caption{};
};

struct Page {
  std::string title;
  std::string subtitle{};
  std::string conclusion{};
  std::vector<std::string> warnings{};
  Table key_figures{};
  std::vector<Plot> plots{};
  std::vector<Table> details{};
  std::vector<std::string> notes{};
  std::string command{};         ///< For a POSIX shell.
  std::vector<Table> opening{};  ///< They follow the conclusion and its warnings.
};

/// A whole document, with no script and nothing to fetch.
std::string to_html(const Page& page);

/// The conclusion, the key figures and the plots, with styles that touch nothing around them.
std::string to_fragment(Page page);

}  // namespace firmwatt::report
