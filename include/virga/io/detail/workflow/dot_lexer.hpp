// The tokens of Graphviz's DOT language.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <virga/io/detail/text/strings.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {

/// Drops the spaces and the comments (`//`, `/* */`, `#`) at the front. An unclosed comment takes all.
inline void skip_comments(std::string_view& text) {
  for (text = trim_front(text); !text.empty(); text = trim_front(text)) {
    if (take(text, "//") || take(text, "#")) {
      take_until(text, '\n');
    } else if (take(text, "/*")) {
      const std::size_t end = text.find("*/");
      text.remove_prefix(end == npos ? text.size() : end + 2);
    } else {
      return;
    }
  }
}

/// Looks one token ahead.
class DotLexer {
 public:
  explicit DotLexer(const Source& source) : source_(source), rest_(source.text()) { advance(); }

  [[nodiscard]] const char* place() const { return place_; }
  [[nodiscard]] bool at_end() const { return kind_ == Kind::end; }
  [[nodiscard]] bool at_id() const { return kind_ == Kind::word || kind_ == Kind::quoted; }
  /// A symbol, or a keyword in any case.
  [[nodiscard]] bool at(std::string_view token) const {
    return kind_ != Kind::quoted && text_.size() == token.size() && lowered(text_) == token;
  }

  bool accept(std::string_view token) {
    if (!at(token)) return false;
    advance();
    return true;
  }
  void expect(std::string_view token) {
    if (!accept(token)) refuse_token(shown(token));
  }
  /// `what` is how an error calls it.
  std::string id(std::string_view what) {
    if (!at_id()) refuse_token(what);
    std::string id = std::move(text_);
    advance();
    return id;
  }

  [[noreturn]] void refuse_token(std::string_view expected) const {
    if (at_end()) source_.refuse("the DOT graph ends too early; the file may be cut short");
    source_.refuse_at(place_, "this is not valid DOT: expected ", expected, ", but found ", shown(text_));
  }

 private:
  enum class Kind : std::uint8_t { end, symbol, word, quoted };

  static bool is_word(char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '.' || !is_ascii(c); }

  void advance() {
    skip_comments(rest_);
    place_ = rest_.data();
    text_.clear();
    if (rest_.empty()) {
      kind_ = Kind::end;
    } else if (rest_.starts_with('"')) {
      read_quoted();
    } else if (rest_.starts_with('<')) {
      read_html();
    } else if (is_word(rest_[0]) ||
               (rest_.size() > 1 && rest_[0] == '-' && (is_digit(rest_[1]) || rest_[1] == '.'))) {
      read_word();
    } else {
      kind_ = Kind::symbol;
      text_ = rest_.substr(0, rest_.starts_with("->") || rest_.starts_with("--") ? 2 : 1);
      rest_.remove_prefix(text_.size());
    }
  }

  /// Graphviz has no exponents and would split 1.5e+9 in pieces, but people mean the number.
  void read_word() {
    kind_ = Kind::word;
    std::size_t size = 1;
    const bool numeral = !is_letter(rest_[0]) && rest_[0] != '_' && is_ascii(rest_[0]);
    for (; size < rest_.size() && leading_space(rest_.substr(size)) == 0; ++size) {
      const bool is_sign = rest_[size] == '+' || rest_[size] == '-';
      const bool in_exponent = numeral && is_sign && to_lower(rest_[size - 1]) == 'e' &&
                               size + 1 < rest_.size() && is_digit(rest_[size + 1]);
      if (!is_word(rest_[size]) && !in_exponent) break;
    }
    text_ = rest_.substr(0, size);
    rest_.remove_prefix(size);
    // Graphviz would take step-1 for two nodes, step and -1.
    if (rest_.size() > 1 && rest_[0] == '-' && is_word(rest_[1])) {
      source_.refuse_at(place_, "a hyphen follows ", shown(text_),
                        "; put a name with a hyphen in double quotes");
    }
  }

  /// "a" + "b" is one string. Only a quote and a line end are escaped: two backslashes stay two.
  void read_quoted() {
    kind_ = Kind::quoted;
    do {
      skip_comments(rest_);
      if (!take(rest_, "\""))
        source_.refuse_at(place_, "this is not valid DOT: text in quotes must follow '+'");
      while (!take(rest_, "\"")) {
        if (rest_.empty()) source_.refuse_at(place_, "a quote is never closed; the file may be cut short");
        if (take(rest_, "\\\n")) continue;
        const std::size_t size = rest_.starts_with("\\\\") ? 2 : 1;
        if (rest_.starts_with("\\\"")) rest_.remove_prefix(1);
        text_ += rest_.substr(0, size);
        rest_.remove_prefix(size);
      }
      skip_comments(rest_);
    } while (take(rest_, "+"));
  }

  void read_html() {
    kind_ = Kind::quoted;
    std::size_t size = 1;
    for (std::size_t open = 1; open > 0; ++size) {
      if (size == rest_.size()) source_.refuse_at(place_, "a '<' is never closed; the file may be cut short");
      if (rest_[size] == '<') ++open;
      if (rest_[size] == '>') --open;
    }
    text_ = rest_.substr(1, size - 2);
    rest_.remove_prefix(size);
  }

  const Source& source_;
  std::string_view rest_;
  const char* place_ = nullptr;
  Kind kind_ = Kind::end;
  std::string text_;
};

}  // namespace virga::detail::formats
