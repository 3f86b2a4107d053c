# shellcheck shell=bash
# Completion of relicfs for bash.

_relicfs() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]}
  local formats='golded tioga zigzag xpat aqua'
  local options='ro outline backup output= format= at= text= base= allow_other'
  COMPREPLY=()
  # Bash makes a word of each equals sign.
  if [[ $word == = ]]; then
    word=
    previous=$previous=
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}=
  fi

  if [[ $previous == *format= || ($COMP_CWORD -eq 2 && ($command == pack || $command == new)) ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$formats" -- "$word")
  elif [[ $previous == -o ]]; then
    mapfile -t COMPREPLY < <(compgen -P "${word%"${word##*,}"}" -W "$options" -- "${word##*,}")
    compopt -o nospace 2>/dev/null
  elif [[ $word == -* ]]; then
    case $command in
      check | dump) mapfile -t COMPREPLY < <(compgen -W '-o --json --help' -- "$word") ;;
      cat | unpack) mapfile -t COMPREPLY < <(compgen -W '-o --help' -- "$word") ;;
      sync | unmount | pack | new) mapfile -t COMPREPLY < <(compgen -W '--help' -- "$word") ;;
      *) mapfile -t COMPREPLY < <(compgen -W '-f -o --help --version' -- "$word") ;;
    esac
  elif ((COMP_CWORD == 1)); then
    mapfile -t COMPREPLY < <(compgen -W 'mount sync unmount check cat dump unpack pack new' -- "$word" && :; compgen -f -- "$word")
    compopt -o filenames 2>/dev/null
  elif [[ $command == sync || $command == unmount ]]; then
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
