# Turns a header into what Doxygen reads, line for line. It relies on clang-format's layout.
#
# The comment that opens the header becomes the file's description. The reference leaves out, and so asks for
# no comment on: virga::detail; whatever is `= default` or `= delete`; deduction guides; inherited
# constructors; explicit specialisations of variables; and members whose signature names a type from detail.
# Any other name from detail, as in a concept's definition, is shown as `unspecified`.

function count(text, pattern) { return gsub(pattern, "", text) }

# A comment is plain text with `code` in it, so nothing else in it may count as markup.
function escaped(text,    parts, n, i, result) {
  if (text ~ /^ *@[{}]$/) return text
  n = split(text, parts, "`")
  for (i = 1; i <= n; i++) {
    gsub(/[\\@<>&#%"]/, "\\\\&", parts[i])
    gsub(/\*/, "\\&#42;", parts[i])
    gsub(/--/, "\\\\--", parts[i])
    result = result parts[i] (i == n ? "" : (in_code = !in_code) ? "<tt>" : "</tt>")
  }
  return result
}

function shown(line,    at, comment, literal) {
  if (at = index(line, "///")) {
    comment = substr(line, at + 3)
    line = substr(line, 1, at - 1)
    # Doxygen would join a `///<` to the `///` of the next declaration.
    if (sub(/^</, "", comment)) comment = "/**< @brief" escaped(comment) " */"
    else comment = "///" (comment ~ /^     / ? comment : escaped(comment))
  }
  if (split(line, literal, /[(,]/) == 4 && literal[1] == "VIRGA_DETAIL_LITERAL")
    line = "constexpr" literal[3] " operator\"\"" literal[2] "(long double n); "
  sub(/ : public detail::[^{]*/, " ", line)
  gsub(/(virga::)?detail::[A-Za-z0-9_:]+/, "unspecified", line)
  if (line !~ /^#/) sub(/VIRGA_DETAIL_VERSION_TEXT.*/, "unspecified", line)
  gsub(/\[\[[a-z_:]+\]\] /, "", line)
  return line comment
}

function is_left_out(code) {
  if (code ~ /^ *(namespace (virga::)?detail[ :]|(template <.*> )?friend (class|struct) |using (namespace |[^=]*::[^=]*$)|[^=({]* detail::[a-z_]+\()/) return 1
  if (code ~ /= (default|delete); *$/ || code ~ /^ *(template <.*> )?[A-Z][A-Za-z]*\([^{]*\) -> [^{]*;$/) return 1
  if (code ~ /^ *template <> +inline constexpr [^(]* = /) return 1
  if (scopes == 0 || scope[scopes] != "class" || code ~ /^ *(template <.*> +)?(class|struct|enum|using) /) return 0
  sub(/^ *template <[^(]*> /, "", code)
  sub(/( = |\{|\) +: | requires ).*/, "", code)
  return code ~ /detail::/
}

function flush(keep,    i) {
  for (i = 1; i <= held; i++) print (keep || lines[i] ~ /^ *\/\/\/ ?@[{}]$/ ? shown(lines[i]) : "")
  held = open = 0
  declaration = ""
}

NR == 1 && /^\/\// { opening = 1; printf "/** @file \\ilinebr" }
opening && /^\/\// {
  text = substr($0, 3)
  print (text ~ /^   / ? "    " text : (NR == 1 ? " @brief" : "") escaped(text))
  next
}
opening { opening = 0; printf "*/ " }

# Holds the lines of one declaration, from its comment to the end of its body.
{
  lines[++held] = code = $0
  gsub(/'([^'\\]|\\.)'|"([^"\\]|\\.)*"/, "", code)
  sub(/ *\/\/.*/, "", code)
  if (declaration == "" && $0 ~ /^ *\/\/\//) next
  declaration = declaration (code == "" ? "" : " " code)
  open += count(code, "[({]") - count(code, "[)}]")

  if (open < 0) {
    scopes--
    flush(1)
  } else if (open == 1 && code ~ /\{$/ && declaration ~ /^ *(template <.*> +)?(class|struct|namespace) [^{]*\{$/ &&
             !is_left_out(declaration)) {
    scope[++scopes] = declaration ~ /^ *namespace / ? "namespace" : "class"
    flush(1)
  } else if (open == 0 && (declaration ~ /^ *(#.*[^\\])?$/ || code ~ /[;}:]$/ || code ~ /^VIRGA_.*\)$/)) {
    flush(!is_left_out(declaration))
  }
}

END {
  if (held || scopes) print FILENAME ": error: the reference's filter lost count of the brackets" >"/dev/stderr"
}
