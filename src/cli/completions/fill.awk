# Reads the output of `relicfs --help` and then a template, and prints the template with these filled in. Each
# becomes a list of words that are quoted alike for bash, zsh and fish.
#   @commands@  NAME:OPERANDS:SUMMARY
#   @options@   NAME:SUMMARY or NAME=VALUE:SUMMARY
#   @views@     NAME
#   @formats@   NAME

function add(list, word,    parts, count, at) {
  count = split(word, parts, "'")
  word = parts[1]
  for (at = 2; at <= count; at++) word = word "'\\''" parts[at]
  lists[list] = lists[list] (lists[list] == "" ? "" : " ") "'" word "'"
}

# The line without its first words.
function after(count,    rest) {
  for (rest = $0; count > 0; count--) sub(/^ *[^ ]+ */, "", rest)
  return rest
}

FNR == NR {
  if (/^  relicfs \[?[a-z]/) {
    command = $2
    gsub(/\[|\]/, "", command)
    operands = after(2)
    sub(/-o OPTION,\.\.\./, "-o", operands)
    getline
    sub(/^ +/, "")
    add("@commands@", command ":" operands ":" $0)
  } else if (/^  [a-z_]+(=[A-Z]+)?  /) {
    add("@options@", $1 ":" after(1))
  } else if (/^    [a-z]+  /) {
    add("@views@", $1)
  } else if (sub(/.*FORMAT is one of /, "")) {
    gsub(/[,.]/, "")
    for (field = 1; field <= NF; field++) add("@formats@", $field)
  }
  next
}

{
  for (list in lists) {
    if ((start = index($0, list)) > 0) $0 = substr($0, 1, start - 1) lists[list] substr($0, start + length(list))
  }
  print
}
