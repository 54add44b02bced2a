# shellcheck shell=bash disable=SC2154 # the lists are written above this script

# Bash splits KEY=VALUE into three words. Where nothing is offered, it completes file names.
_mmusim() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local words='' suffix='' key=''
    if ((COMP_CWORD == 1)); then
        words="${!_mmusim_flags[*]} --help --version"
    elif [[ $current == = ]]; then
        key=$previous current=
    elif [[ $previous == = ]]; then
        key=${COMP_WORDS[COMP_CWORD - 2]}
    else
        case $previous in
        -p | --preset) words=$_mmusim_presets ;;
        -s | --set | --vary) words=${!_mmusim_choices[*]} suffix='=' ;;
        --engine) words='fast systemc rtl' ;;
        --policy) key=os.replace ;;
        *) [[ $current != -* ]] || words=${_mmusim_flags[${COMP_WORDS[1]}]-} ;;
        esac
    fi
    [[ -z $key ]] || words=${_mmusim_choices[$key]-}
    [[ -z $suffix ]] || compopt -o nospace 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W "${words//|/ }" -S "$suffix" -- "$current")
}

complete -o default -F _mmusim mmusim
