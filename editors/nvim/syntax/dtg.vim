" Tree grammars. Keywords are keywords only in their places, so they are matches, not `syntax keyword`.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,192-255,39,45
syntax spell notoplevel
syntax sync minlines=200

let s:name = '\%(`[^`]*`\|[''-]\@!\%(\k\|′\)\+\)'
" An unclosed bracket ends where the next item starts.
let s:next_item = '^\ze\%(\s*tree\s\+\S\+\s*=\|\%(set\|family\|word\|lemma\|default\|form\|features\|todo\|accept\|reject\)\s\+[^ =]\)'

function! s:match(group, pattern, options = '') abort
  execute 'syntax match' a:group '/' . substitute(a:pattern, 'NAME', escape(s:name, '\'), 'g') . '/' a:options
endfunction

function! s:brackets(group, open, close, options) abort
  execute 'syntax region' a:group 'matchgroup=dtgBracket start=/' . a:open . '/ end=/' . a:close . '/ end=/' . s:next_item . '/' a:options
endfunction

" Where two match at one place, the later one wins.
call s:match('dtgStructure', 'NAME')
call s:match('dtgLabel', 'NAME', 'contained')
call s:match('dtgTemplate', '+NAME')
call s:match('dtgNodeName', '#NAME')
call s:match('dtgEmpty', 'ε\k\@!')
call s:match('dtgMark', '[!↓*◇]\|<>\|\.\.')
call s:match('dtgConstraint', '@\%(NA\|OA\|SA\|left\|right\|sic\|only\)\>', 'nextgroup=dtgReferences skipwhite')
call s:match('dtgReading', ':', 'nextgroup=dtgLabel skipwhite')

call s:match('dtgValue', 'NAME\|[+-]', 'contained')
call s:match('dtgFeature', 'NAME\ze\s*=', 'contained')
call s:match('dtgVariable', '?NAME', 'contained')

call s:match('dtgTreeName', 'NAME\%(\s*=\)\=', 'contained contains=dtgStructure nextgroup=dtgLabel skipwhite skipnl')
call s:match('dtgFormalism', 'NAME\%(\s*(\d\+)\)\=', 'contained')
call s:match('dtgTemplateName', 'NAME', 'contained')
call s:match('dtgNumber', '\d\+', 'contained')
call s:match('dtgKeyword', 'tree\ze\s\+NAME', 'nextgroup=dtgTreeName skipwhite')
call s:match('dtgKeyword', 'formalism\ze\s\+NAME', 'nextgroup=dtgFormalism skipwhite')
call s:match('dtgKeyword', 'features\ze\s\+NAME\s*=', 'nextgroup=dtgTemplateName skipwhite')
call s:match('dtgKeyword', '\%(start\|default\)\ze\s\+NAME', 'nextgroup=dtgLabel skipwhite')
call s:match('dtgKeyword', '\%(set\|family\|link\)\ze\s\+NAME\|\%(word\|lemma\|form\|include\)\ze\s*"')
call s:match('dtgTest', '\%(accept\|reject\)\ze\s*"\|todo\ze\s\+\%(accept\|reject\)\>\|\%(derives\|deps\)\ze\s*\%((\|$\)')
call s:match('dtgTest', 'parses\ze\s\+\d', 'nextgroup=dtgNumber skipwhite')

syntax region dtgString start=/"/ skip=/\\./ end=/"/ end=/$/ contains=dtgEscape
syntax match dtgEscape /\\["\\]/ contained
syntax match dtgComment "//.*" contains=@Spell
syntax match dtgDocComment "////\@!.*" contains=@Spell
syntax region dtgComment start="/\*" end="\*/" contains=@Spell

syntax cluster dtgComments contains=dtgComment,dtgDocComment
call s:brackets('dtgFeatures', '\[', '\]', 'contains=@dtgComments,dtgFeatures,dtgFeature,dtgValue,dtgVariable')
call s:brackets('dtgReferences', '{', '}', 'contained contains=@dtgComments,dtgLabel,dtgFeatures')
call s:brackets('dtgNode', '(', ')', 'contains=@dtgComments,dtgNode,dtgFeatures,dtgLabel,dtgNodeName,dtgEmpty,dtgMark,dtgConstraint,dtgString')

highlight default link dtgBracket Delimiter
highlight default link dtgComment Comment
highlight default link dtgConstraint PreProc
highlight default link dtgDocComment SpecialComment
highlight default link dtgEmpty Constant
highlight default link dtgEscape SpecialChar
highlight default link dtgFeature Identifier
highlight default link dtgFormalism Constant
highlight default link dtgKeyword Keyword
highlight default link dtgLabel Type
highlight default link dtgMark Operator
highlight default link dtgNodeName Identifier
highlight default link dtgNumber Number
highlight default link dtgString String
highlight default link dtgStructure Function
highlight default link dtgTemplate Macro
highlight default link dtgTemplateName Macro
highlight default link dtgTest Statement
highlight default link dtgValue Constant
highlight default link dtgVariable Special

let b:current_syntax = 'dtg'
