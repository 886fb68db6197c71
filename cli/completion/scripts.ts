export const LINE_VARIABLE = 'BENCHCERT_COMPLETE_LINE';
export const WORD_VARIABLE = 'BENCHCERT_COMPLETE_WORD';

// Each script hands over the line up to the cursor and takes the answer as data, line by line. None evaluates it.
// They know no command or option, so a saved script stays right after an upgrade.

const bash = `_benchcert() {
  local kind name
  COMPREPLY=()
  {
    read -r kind
    while IFS= read -r name; do COMPREPLY+=("$name"); done
  } < <(${LINE_VARIABLE}="\${COMP_LINE:0:COMP_POINT}" ${WORD_VARIABLE}="$2" benchcert completion bash 2>/dev/null)
  [ "$kind" = files ] || compopt +o default 2>/dev/null
  return 0
}
complete -o default -F _benchcert benchcert`;

const zsh = `#compdef benchcert
_benchcert() {
  local -a answer
  local line="\${words[1,CURRENT-1]} $QIPREFIX$PREFIX"
  answer=("\${(@f)$(${LINE_VARIABLE}="$line" benchcert completion zsh 2>/dev/null)}")
  compadd -- "\${(@)answer[2,-1]}" && return
  [[ $answer[1] == files ]] || return
  compset -P '--[^=]#='
  compset -P '(file|serial|modbus-rtu):'
  _files
}
if [[ $funcstack[1] == _benchcert ]]; then _benchcert; else compdef _benchcert benchcert; fi`;

const fish = `function __benchcert_complete
    set -lx ${LINE_VARIABLE} (commandline --current-process --cut-at-cursor | string collect)
    set -l answer (benchcert completion fish 2>/dev/null)
    if set -q answer[2]
        printf '%s\\n' $answer[2..-1]
    else if test "$answer[1]" = files
        set -l token (commandline --current-token --cut-at-cursor | string unescape)
        set -l parts (string match --regex -- '^((?:--[^=]*=)?(?:file:|serial:|modbus-rtu:)?)(.*)' "$token")
        for path in (__fish_complete_path "$parts[3]")
            printf '%s%s\\n' "$parts[2]" $path
        end
    end
end
complete --command benchcert --erase
complete --command benchcert --no-files --arguments '(__benchcert_complete)'`;

export const SCRIPTS = { bash, zsh, fish };
export type Shell = keyof typeof SCRIPTS;
