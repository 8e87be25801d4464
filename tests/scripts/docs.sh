#!/usr/bin/env bash
# Runs the code and the commands of the README and the manual, and follows their links.
# docs/contributing.md says how a page marks them.
set -euo pipefail
source=$(cd "$1" && pwd) build=$(cd "$2" && pwd) cxx=$3
[[ -x $build/virga ]] || { echo "skipped: the virga command is not built" && exit 77; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
status=0
shopt -s nullglob
pages=("$source/README.md" "$source"/docs/*.md "$source"/docs/concepts/*.md)

prose() { sed '/^```/,/^```/d' "$1"; }

# The anchors of a page's headings, as GitHub makes them. A heading that comes again gets -1, -2 and so on.
anchors() {
  prose "$1" | sed -nE 's/\]\([^)]*\)//g; s/^#+ +//p' | LC_ALL=C.UTF-8 sed -E 's/[^[:alnum:]_ -]//g; s/.*/\L&/; s/ /-/g' |
    awk '{ print $0 (seen[$0] ? "-" seen[$0] : ""); seen[$0]++ }'
}

for page in "${pages[@]}"; do
  while read -r link; do
    file=${link%%#*}
    target=$page
    [[ -z $file ]] || target=$(dirname "$page")/$file
    if [[ ! -e $target ]]; then
      echo "$page links to $link, which does not exist" && status=1
    elif [[ $link == *#* ]] && ! grep -qxF -- "${link#*#}" <(anchors "$target"); then
      echo "$page links to $link, but no heading has that anchor" && status=1
    fi
  done < <(prose "$page" | grep -oE '\]\([^): ]+\)' | sed 's/^..//; s/.$//')
done

# All pages become one program, so that the headers are compiled once.
printf '#include <%s>\n' iostream fstream sstream virga/{virga,io,calibrate,forecast,report,eigen}.hpp >"$work/docs.cpp"
echo 'using namespace virga::literals;' >>"$work/docs.cpp"
dispatch=
for page in "${pages[@]}"; do
  name=${page#"$source"/}
  name=$(echo "${name#docs/}" | sed 's/\.md$//' | tr -c 'a-zA-Z0-9\n' _)
  mkdir "$work/$name"
  ln -s "$source/examples" "$work/$name/examples"
  touch "$work/$name.sh"
  awk -v name="page_$name" -v folder="$work/$name" '
    /^```/ && !open { open = 1; kind = substr($1, 4); file = $2; start = NR + 1; text = ""; next }
    /^```/ {
      open = 0
      code = "#line " start " \"" FILENAME "\"\n" text
      if (file != "") printf "cat >%s <<\"END_OF_FILE\"\n%sEND_OF_FILE\n", file, text > (folder ".sh")
      else if (kind == "sh") printf "%s", text > (folder ".sh")
      else if (kind == "cpp" && sub(/int main\(\)/, "void " name "_" start "()", code)) { print code; body = body name "_" start "();\n" }
      else if (kind == "cpp" && text ~ /^\/\/ at file scope/) outside = outside code
      else if (kind == "cpp") body = body code
      next
    }
    open { text = text $0 "\n" }
    END { print "namespace " name " {\n" outside "void run() {\n" body "}\n}" }' "$page" >>"$work/docs.cpp"
  dispatch+="if (page == \"$name\") page_$name::run();"
done
echo "int main(int, char** words) { const std::string page = words[1]; $dispatch }" >>"$work/docs.cpp"
"$cxx" "@$build/cxxflags" -DVIRGA_SEPARATE_COMPILATION "$work/docs.cpp" "$build/libvirga_compiled.a" -o "$work/docs"

# A page's code runs after its commands, and may read the files that they leave.
for folder in "$work"/*/; do
  name=$(basename "$folder")
  if ! (cd "$folder" && PATH=$build:$PATH bash -euxo pipefail "../$name.sh" && ../docs "$name") >"$work/log" 2>&1; then
    echo "The page $name fails:" && tail -n 20 "$work/log" && status=1
  fi
done
exit $status
