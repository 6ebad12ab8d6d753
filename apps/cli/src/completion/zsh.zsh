#compdef tenuto
_tenuto() {
  local -a choices
  choices=(${(f)"$(tenuto complete-words -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
  choices=("${(@)choices/$'\t'/:}")
  _describe -V tenuto choices || _files
}
compdef _tenuto tenuto
