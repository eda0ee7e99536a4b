// Each script only passes the line up to the cursor to `metarepo completion words`, so it never needs making again.
// Where `metarepo` is not installed, it also defines that, to run the copy of whichever workspace you are in.
import { LAYOUT } from '../../workspace/layout.js';

const NO_WORKSPACE = 'metarepo: not in a workspace';

const POSIX_FUNCTION = `command -v metarepo >/dev/null 2>&1 || metarepo() {
  local folder=$PWD
  while [ -n "$folder" ] && [ ! -f "$folder/${LAYOUT.lock}" ]; do folder=\${folder%/*}; done
  [ -n "$folder" ] || { echo "${NO_WORKSPACE}" >&2; return 2; }
  node "$folder/scripts/metarepo.mjs" "$@"
}`;

export const SCRIPTS = {
  bash: {
    install: 'eval "$(metarepo completion bash)"',
    text: `${POSIX_FUNCTION}
_metarepo() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(metarepo completion words --bash "--line=\${COMP_LINE:0:COMP_POINT}" 2>/dev/null)
}
complete -o default -F _metarepo metarepo`,
  },
  zsh: {
    install: 'eval "$(metarepo completion zsh)"',
    text: `${POSIX_FUNCTION}
_metarepo() {
  local line
  local -a found
  for line in \${(f)"$(metarepo completion words "--line=\${(j: :)words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"}; do
    line=\${\${line//\\\\/\\\\\\\\}//:/\\\\:}
    found+=("\${line/$'\\t'/:}")
  done
  if (( $#found )); then _describe metarepo found; else _files; fi
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
compdef _metarepo metarepo`,
  },
  fish: {
    install: 'metarepo completion fish | source',
    text: `type -q metarepo; or function metarepo
  set -l folder $PWD
  while test -n "$folder"; and not test -f "$folder/${LAYOUT.lock}"
    set folder (string replace -r '/[^/]*$' '' -- $folder)
  end
  test -n "$folder"; or begin; echo "${NO_WORKSPACE}" >&2; return 2; end
  node "$folder/scripts/metarepo.mjs" $argv
end
function __metarepo_words
  set -l line (commandline -cp)
  metarepo completion words "--line=$line" 2>/dev/null | string match -r '.+'; or __fish_complete_path (commandline -ct)
end
complete -c metarepo -f -a '(__metarepo_words)'`,
  },
  powershell: {
    install: 'metarepo completion powershell | Out-String | Invoke-Expression',
    text: `Register-ArgumentCompleter -Native -CommandName metarepo -ScriptBlock {
  param($word, $ast, $cursor)
  $length = $cursor - $ast.Extent.StartOffset
  # Windows PowerShell cannot pass quotes or a last space in an argument.
  $env:METAREPO_LINE = $ast.Extent.Text.PadRight($length).Substring(0, $length)
  $found = metarepo completion words 2>$null
  $env:METAREPO_LINE = $null
  foreach ($line in $found) {
    $value, $about = $line -split "\`t", 2
    $text = if ($value -match '^[\\w./=,-]+$') { $value } else {
      "'" + [System.Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($value) + "'"
    }
    if (-not $about) { $about = $value }
    [System.Management.Automation.CompletionResult]::new($text, $value, 'ParameterValue', $about)
  }
}`,
  },
} as const;
