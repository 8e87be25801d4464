// A report: one HTML file that needs nothing else.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/version.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/html/assets.hpp>
#include <virga/report/detail/svg/text.hpp>

namespace virga::report {

/// A number that is set large, such as {"Median makespan", "41 s", "± 0.1 s"}.
struct Headline {
  std::string label{};  ///< What the number is, set above it.
  std::string value{};  ///< The number with its unit.
  std::string note{};   ///< A remark in small type.
};

/// A report as one HTML file that needs nothing else. Each call adds to its end. Every string is shown as the
/// text it is, never read as markup.
class Page {
 public:
  /// Begins with nothing below the title.
  explicit Page(std::string title, std::string subtitle = {})
      : title_(std::move(title)), subtitle_(std::move(subtitle)) {}

  /// Adds a heading, with a link to it at the top.
  Page& section(std::string_view heading) {
    links_ += detail::cat("<a href='#section-", ++sections_, "'>", safe(heading), "</a>");
    return add("<h2 id='section-", sections_, "'>", safe(heading), "</h2>\n");
  }

  /// Adds running text.
  Page& paragraph(std::string_view text) { return add("<p>", prose(text), "</p>\n"); }
  /// Adds text that is set off to catch the eye.
  Page& warning(std::string_view text) { return add("<p class='warning'>", prose(text), "</p>\n"); }

  /// Adds a row of large numbers.
  Page& headlines(const std::vector<Headline>& figures) {
    add("<dl class='figures'>");
    for (const Headline& figure : figures) {
      add("<div><dt>", safe(figure.label), "</dt><dd>", prose(figure.value), "<small>", prose(figure.note),
          "</small></dd></div>");
    }
    return add("</dl>\n");
  }

  /// Adds rows that have a cell for each column, of which the first names the row. In a narrow window, the
  /// rows of a table with many columns wrap.
  Page& table(const std::vector<std::string>& columns, const std::vector<std::vector<std::string>>& rows) {
    add("<div class='scroll'><table",
        columns.size() == 5  ? " class='rows four'"
        : columns.size() > 3 ? " class='rows'"
                             : "",
        "><thead><tr>");
    for (const std::string& column : columns) add("<th>", safe(column), "</th>");
    add("</tr></thead><tbody>\n");
    for (const std::vector<std::string>& row : rows) {
      if (row.size() != columns.size())
        detail::fail("a table has ", columns.size(), " columns, but a row has ", row.size(), " cells");
      add("<tr>");
      for (std::size_t i = 0; i < row.size(); ++i)
        add("<td", i == 0 ? "" : " data-name='" + safe(columns[i]) + "'", ">", safe(row[i]), "</td>");
      add("</tr>\n");
    }
    return add("</tbody></table></div>\n");
  }

  /// Adds a picture with its title and caption, drawn both for wide and for narrow windows.
  Page& chart(const Chart& picture) {
    return add("<figure><div class='head'><h3>", safe(picture.title),
               "</h3><span class='save' hidden>Save SVG <button value='wide'>wide</button>"
               "<button value='narrow'>narrow</button></span></div>\n<div class='wide'>",
               picture.svg(detail::html::wide_chart), "</div><div class='narrow'>",
               picture.svg(detail::html::narrow_chart), "</div><figcaption>", prose(picture.caption),
               "</figcaption></figure>\n");
  }

  /// Adds a section with what the results came from, and the command that makes them again.
  Page& inputs(const std::vector<std::pair<std::string, std::string>>& named, std::string_view command = {}) {
    section("Inputs").add("<table class='inputs'>");
    for (const auto& [name, value] : named)
      add("<tr><th>", safe(name), "</th><td>", safe(value), "</td></tr>\n");
    add("</table>\n");
    return command.empty()
               ? *this
               : paragraph("This command makes the report again:").add("<pre>", safe(command), "</pre>\n");
  }

  /// The whole file. It holds no date, so the same page gives the same bytes.
  [[nodiscard]] std::string html() const {
    return detail::cat(
        "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
        "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
        "<meta http-equiv='Content-Security-Policy' "
        "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n<title>",
        safe(title_), "</title>\n<style>", detail::html::style,
        "</style></head>\n<body><main><header><div class='brand'>virga</div><h1>", safe(title_), "</h1><p>",
        prose(subtitle_), "</p></header>\n<nav>", links_, "</nav>\n", body_,
        "<footer>Made by virga " VIRGA_VERSION_STRING ".</footer></main>\n<script>", detail::html::script,
        "</script></body></html>\n");
  }

 private:
  static std::string safe(std::string_view text) { return detail::svg::escaped(text); }

  /// A line does not break between a number and its unit.
  static std::string prose(std::string_view text) {
    constexpr std::array<std::string_view, 7> units{"%", "ms", "s", "min", "h", "d", "kWh"};
    const std::string words = safe(text);
    std::string out;
    for (std::string_view rest = words; !rest.empty();) {
      out += detail::formats::take_until(rest, ' ');
      const std::string_view next = rest.substr(0, rest.find_first_of(" .,;:)"));
      const bool joined =
          !out.empty() && detail::formats::is_digit(out.back()) && std::ranges::count(units, next) > 0;
      if (!rest.empty()) out += joined ? "&nbsp;" : " ";
    }
    return out;
  }

  template <class... Pieces>
  Page& add(const Pieces&... pieces) {
    body_ += detail::cat(pieces...);
    return *this;
  }

  std::string title_;
  std::string subtitle_;
  std::string links_;
  std::string body_;
  std::size_t sections_ = 0;
};

}  // namespace virga::report
