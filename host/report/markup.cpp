#include "host/report/markup.h"

#include "host/base/text.h"

namespace spall {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #1a1a1a; background: #fff; max-width: 760px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; margin-bottom: 0.2em; }
h1, h2, p, td { overflow-wrap: anywhere; }
h2 { font-size: 1.15em; margin-top: 1.8em; border-bottom: 1px solid #ccc; break-after: avoid; }
figure { margin: 1.2em 0; break-inside: avoid; }
figure > svg { width: 100%; height: auto; }
table { border-collapse: collapse; margin: 0.8em 0; font-size: 0.88em; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: bold; padding-bottom: 0.3em; white-space: nowrap; }
th, td { padding: 0.15em 0.7em; text-align: right; border-bottom: 1px solid #e4e4e4; }
th { border-bottom-color: #888; }
.text { text-align: left; }
pre { background: #f5f5f5; padding: 0.8em; font-size: 0.82em; white-space: pre-wrap; overflow-wrap: anywhere; }
.good, .bad { padding: 0.5em 0.8em; border-left: 5px solid #0072b2; background: #eef5fa; break-inside: avoid; }
.bad { border-left-color: #d55e00; background: #fcf0e8; }
@media print { body { margin: 0 auto; font-size: 10.5pt; } tr { break-inside: avoid; } }
)";

}  // namespace

std::string escape(std::string_view text) {
  std::string result;
  // By way of JSON, which replaces bytes that are not UTF-8.
  std::string valid = Json::parse(dump_json(text)).get<std::string>();
  // XML forbids U+FFFE and U+FFFF, which become U+FFFD.
  for (const std::string_view forbidden : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
    for (size_t at = 0; (at = valid.find(forbidden, at)) != std::string::npos;) valid[at + 2] = '\xBD';
  }
  for (const char c : valid) {
    switch (c) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      case '\'': result += "&#39;"; break;
      default: result += static_cast<unsigned char>(c) < 0x20 && c != '\n' ? ' ' : c;
    }
  }
  return result;
}

std::string shorten(std::string_view text, size_t characters) {
  size_t seen = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if ((text[i] & 0xC0) != 0x80 && seen++ == characters) return std::string(text.substr(0, i)) + "…";
  }
  return std::string(text);
}

std::string html_paragraph(const std::string& text, const char* kind) {
  return text.empty() ? ""
                      : fmt::format("<p{}>{}</p>\n",
                                    kind != nullptr ? fmt::format(R"( class="{}")", kind) : "", escape(text));
}

std::string html_warnings(const Names& warnings) {
  return join(map_to_vector(warnings,
                            [](const std::string& warning) {
                              return html_paragraph("Warning: " + warning + ".", "bad");
                            }),
              "");
}

std::string html_table(const Table& table, size_t most_rows) {
  const auto cell = [&](const char* tag, size_t column, const std::string& text) {
    const bool is_text = !table.rows.empty() && table.rows[0][column].is_string();
    return fmt::format("<{0}{1}>{2}</{0}>", tag, is_text ? R"( class="text")" : "", escape(text));
  };
  std::string html = "<table>" +
                     (table.title.empty() ? "" : "<caption>" + escape(table.title) + "</caption>") +
                     "\n<thead><tr>";
  for (size_t c = 0; c < table.columns.size(); ++c) html += cell("th", c, table.columns[c].key);
  html += "</tr></thead>\n";
  const std::vector<size_t> shown = table.shown_rows(most_rows);
  for (const size_t row : shown) {
    html += "<tr>";
    for (size_t c = 0; c < table.columns.size(); ++c)
      html += cell("td", c, Table::cell_text(table.rows[row][c], table.columns[c].format));
    html += "</tr>\n";
  }
  return html + "</table>\n" +
         (shown.size() < table.rows.size()
              ? fmt::format("<p>{} of {} rows are shown.</p>\n", shown.size(), table.rows.size())
              : "");
}

std::string html_page(const std::string& title, const std::string& body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}</body>
</html>
)",
                     escape(title), kStyle, body);
}

}  // namespace spall
