// XML through the parser of Boost.PropertyTree, with bounded depth and no entities of a file's own.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// A `ptree` would copy every attribute and forget the lines, so the parser under it is used directly.
#include <boost/property_tree/detail/rapidxml.hpp>

#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {

namespace rapidxml = boost::property_tree::detail::rapidxml;

/// The parser recurses, so this walks the tags first. It refuses all that the two could see differently.
class XmlDepthCheck {
 public:
  explicit XmlDepthCheck(const Source& source) : source_(source), rest_(source.text()) {}

  void run() {
    std::size_t depth = 0;
    while (take_until(rest_, '<'), !rest_.empty()) {
      if (take(rest_, "!--")) {
        skip_past("-->");
      } else if (take(rest_, "![CDATA[")) {
        skip_past("]]>");
      } else if (take(rest_, "?")) {
        skip_past("?>");
      } else if (take(rest_, "!")) {
        if (take_until(rest_, '>').find_first_of("[<") != npos) refuse("declared entities are not expanded");
      } else if (take(rest_, "/")) {
        if (depth-- == 0) refuse("a tag is closed that is not open");
      } else if (skip_tag() && ++depth > source_.limits().depth) {
        refuse(cat("tags are nested deeper than the limit of ", source_.limits().depth));
      }
    }
    if (depth > 0) refuse_end();
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { source_.refuse_at(rest_.data(), cause); }
  [[noreturn]] void refuse_end() const {
    source_.refuse("the XML ends with a tag still open; the file may be cut short");
  }

  void skip_past(std::string_view end) {
    const std::size_t found = rest_.find(end);
    if (found == npos) refuse_end();
    rest_.remove_prefix(found + end.size());
  }

  /// Whether the tag stays open.
  bool skip_tag() {
    const std::string_view name = rest_.substr(0, rest_.find_first_of(" \t\n/>"));
    if (name.find_first_of("<\"'=") != npos) refuse("this is not valid XML: a tag is named " + shown(name));
    for (char previous = 0; !rest_.empty();) {
      const char c = rest_.front();
      rest_.remove_prefix(1);
      if (c == '>') return previous != '/';
      const bool is_quote = c == '"' || c == '\'';
      if (c == '<' || (is_quote && previous != '='))
        refuse("this is not valid XML: a quote or '>' is missing");
      if (is_quote) skip_past({&c, 1});
      if (!is_space(c)) previous = c;
    }
    refuse_end();
  }

  const Source& source_;
  std::string_view rest_;
};

class XmlElement {
 public:
  XmlElement(const Source& source, const rapidxml::xml_node<>& node) : source_(&source), node_(&node) {}

  /// Without a namespace prefix.
  [[nodiscard]] std::string_view name() const {
    const std::string_view name(node_->name(), node_->name_size());
    return name.substr(name.find(':') + 1);
  }
  [[nodiscard]] const char* place() const { return node_->name(); }

  template <class... Pieces>
  [[noreturn]] void refuse(const Pieces&... pieces) const {
    source_->refuse_at(place(), pieces...);
  }

  [[nodiscard]] std::vector<XmlElement> children() const {
    std::vector<XmlElement> children;
    for (const auto* node = node_->first_node(); node != nullptr; node = node->next_sibling()) {
      if (node->type() == rapidxml::node_element) children.emplace_back(*source_, *node);
    }
    return children;
  }

  [[nodiscard]] std::vector<std::string_view> attribute_names() const {
    std::vector<std::string_view> names;
    for (const auto* given = node_->first_attribute(); given != nullptr; given = given->next_attribute())
      names.emplace_back(given->name(), given->name_size());
    return names;
  }

  /// A tab or a line end in it is a space, unless it is written by its number.
  [[nodiscard]] std::optional<std::string> attribute(const char* key) const {
    const auto* const found = node_->first_attribute(key);
    if (found == nullptr) return std::nullopt;
    if (found->next_attribute(key) != nullptr) refuse("the attribute '", key, "' is given twice");
    std::string value(found->value(), found->value_size());
    for (const char blank : {'\t', '\n'}) std::ranges::replace(value, blank, ' ');
    return unescaped(value);
  }
  [[nodiscard]] std::string required(const char* key) const {
    if (auto value = attribute(key)) return *value;
    refuse("<", name(), "> has no attribute '", key, "'");
  }

  /// The text directly inside it.
  [[nodiscard]] std::string text() const {
    std::string text;
    for (const auto* node = node_->first_node(); node != nullptr; node = node->next_sibling()) {
      const std::string_view value(node->value(), node->value_size());
      if (node->type() == rapidxml::node_data) text += unescaped(value);
      if (node->type() == rapidxml::node_cdata) text += value;
    }
    return text;
  }

 private:
  /// Only XML's five entities, and characters by number.
  [[nodiscard]] std::string unescaped(std::string_view text) const {
    std::string out;
    while (text.find('&') != npos) {
      out += take_until(text, '&');
      const bool closed = text.find(';') != npos;
      const std::string_view entity = take_until(text, ';');
      const std::uint32_t code = closed ? code_of(entity) : 0;
      if (code == 0 || !is_code_point(code)) {
        refuse("the entity ", shown(cat("&", entity, closed ? ";" : "")),
               " is not expanded; a plain & is written &amp;");
      }
      append_utf8(out, code);
    }
    return out.append(text);
  }

  static std::uint32_t code_of(std::string_view entity) {
    if (entity == "amp") return '&';
    if (entity == "lt") return '<';
    if (entity == "gt") return '>';
    if (entity == "quot") return '"';
    if (entity == "apos") return '\'';
    if (!take(entity, "#")) return 0;
    const int base = take(entity, "x") ? 16 : 10;
    std::uint32_t code = 0;
    const char* const end = entity.data() + entity.size();
    return std::from_chars(entity.data(), end, code, base).ptr == end ? code : 0;
  }

  const Source* source_;
  const rapidxml::xml_node<>* node_;
};

class XmlDocument {
 public:
  explicit XmlDocument(const Source& source) : source_(source) {
    XmlDepthCheck(source).run();
    try {
      // In this mode the parser does not write to the text.
      document_.parse<rapidxml::parse_non_destructive | rapidxml::parse_validate_closing_tags>(
          const_cast<char*>(source.text().c_str()));
    } catch (const rapidxml::parse_error& error) {
      source.refuse_at(error.where<char>(), "this is not valid XML: ", error.what());
    }
  }

  [[nodiscard]] XmlElement root() const {
    const std::vector<XmlElement> roots = XmlElement(source_, document_).children();
    if (roots.size() != 1) source_.refuse("XML has one outermost tag, but this has ", roots.size());
    return roots[0];
  }

 private:
  const Source& source_;
  rapidxml::xml_document<> document_;
};

}  // namespace virga::detail::formats
