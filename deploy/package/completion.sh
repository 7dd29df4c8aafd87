# shellcheck shell=bash
# Completes gasworks and gasworksd from their own --help, so that it cannot go out of date.

_gasworks() {
  local command=("$1") typed=$2 previous=$3 word help words
  help=$("$1" --help 2>/dev/null)
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $help == *Subcommands:*$'\n'"  $word "* ]]; then
      command+=("$word")
      help=$("${command[@]}" --help 2>/dev/null)
    fi
  done
  if [[ $previous == --preset ]]; then
    words=$("$1" presets 2>/dev/null | awk '{ print $1 }' | uniq)
  elif [[ $typed == -* ]]; then
    words=$(awk '/^  -/ { print $1 }' <<<"$help" | grep -oE -- '--[a-z0-9-]+')
  else
    words=$(awk 'listed && /^  [a-z]/ { print $1 } /^Subcommands:/ { listed = 1 }' <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}

complete -o default -F _gasworks gasworks gasworksd
