function __tenuto_choices
    set -l before (commandline -opc)
    set -e before[1]
    set -l current (commandline -ct)
    tenuto complete-words -- $before "$current" 2>/dev/null
end
complete -c tenuto -k -f -n '__tenuto_choices | string length -q' -a '(__tenuto_choices)'
