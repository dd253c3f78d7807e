if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:{-,mb:-,ex:-},:-- commentstring=--\ %s
setlocal expandtab shiftwidth=2 softtabstop=2 suffixesadd=.fly

command! -buffer FloeyFormat call s:Format()

" A buffer with syntax errors is left as it is.
function! s:Format() abort
  let l:lines = systemlist('floey-fmt -', getline(1, '$') + [''])
  if v:shell_error
    echohl ErrorMsg | echomsg get(l:lines, 0, 'floey-fmt failed') | echohl None
    return
  endif
  let l:view = winsaveview()
  call setline(1, l:lines)
  call deletebufline('%', len(l:lines) + 1, '$')
  call winrestview(l:view)
endfunction

let b:undo_ftplugin = 'setlocal com< cms< et< sw< sts< sua< | delcommand FloeyFormat'
