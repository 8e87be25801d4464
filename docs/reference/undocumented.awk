# Reads Doxygen's XML, prints each public name that has no comment, and fails if there is one.

function attribute(name) {
  return match($0, " " name "=\"[^\"]*") ? substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 3) : ""
}

/<(compounddef|memberdef|enumvalue) / {
  kind[++depth] = /<enumvalue / ? "enumerator" : attribute("kind")
  name[depth] = ""
  excused[depth] = attribute("prot") == "private" || kind[depth] ~ /^(dir|page)$/
}
/<(compoundname|name)>/ && name[depth] == "" {
  name[depth] = $0
  gsub(/^ *|<[^>]*>/, "", name[depth])
  if ((kind[depth] " " name[depth]) ~ /^(file index.dox|namespace std)$/) excused[depth] = 1
}
/<(brief|detailed)description>/ { describing = 1 }
describing && /<para>/ { excused[depth] = 1 }
/<\/(brief|detailed)description>/ { describing = 0 }

# An enumerator has no place of its own, and waits for that of its enum.
/<\/enumvalue>/ && !excused[depth--] && !excused_enum { enumerators[++waiting] = name[depth] "::" name[depth + 1] }
/<memberdef kind="enum"/ { excused_enum = excused[depth] }
/<location / { place = attribute("file") ":" (attribute("line") == "" ? 1 : attribute("line")) }
/<\/(compounddef|memberdef)>/ {
  for (; waiting > 0; waiting--) report("enumerator " enumerators[waiting])
  if (!excused[depth]) report(kind[depth] " " name[depth])
  depth--
  seen++
}

function report(what) {
  print "include/" place ": " what " has no comment" | "sort -t: -k1,1 -k2,2n -k3 -u"
  missing++
}

END { exit missing || !seen }
