autocmd BufRead,BufNewFile *.fly setfiletype floey
