# shellcheck shell=bash
# Completion of relicfs for bash. The build fills in the lists from `relicfs --help`.

_relicfs() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]}
  local commands=(@commands@)
  local options=(@options@)
  local formats=(@formats@) views=(@views@)
  local row operands='' flags=(--help)
  for row in "${commands[@]}"; do
    [[ $row == "$command":* ]] && operands=${row#*:}
  done
  # Without a command, the line is one of the first.
  [[ $operands ]] || { operands=${commands[0]#*:} && flags+=(--version); }
  for row in -f -o --json --before; do
    [[ $operands == *"[$row"[]\ ]* ]] && flags+=("$row")
  done
  options=("${options[@]%%:*}")
  COMPREPLY=()
  # Bash makes a word of each equals sign.
  if [[ $word == = ]]; then
    word=
    previous=$previous=
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}=
  fi

  if [[ $previous == *format= || ($COMP_CWORD -eq 2 && $operands == FORMAT*) ]]; then
    mapfile -t COMPREPLY < <(compgen -W "${formats[*]}" -- "$word")
  elif [[ $previous == *view= ]]; then
    mapfile -t COMPREPLY < <(compgen -W "${views[*]}" -- "$word")
  elif [[ $previous == -o ]]; then
    mapfile -t COMPREPLY < <(compgen -P "${word%"${word##*,}"}" -W "${options[*]/=*/=}" -- "${word##*,}")
    compopt -o nospace 2>/dev/null
  elif [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "${flags[*]}" -- "$word")
  elif ((COMP_CWORD == 1)); then
    mapfile -t COMPREPLY < <(compgen -W "${commands[*]%%:*}" -- "$word" && :; compgen -f -- "$word")
    compopt -o filenames 2>/dev/null
  elif [[ $operands == MOUNTPOINT* ]]; then
    local point type
    while read -r _ point type _; do
      printf -v point %b "${point//\\/\\0}"
      [[ $type == fuse.relicfs && $point == "$word"* ]] && COMPREPLY+=("$point")
    done </proc/self/mounts
    compopt -o filenames 2>/dev/null
  fi
  return 0
}

complete -o default -F _relicfs relicfs
