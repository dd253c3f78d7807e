" Vim syntax file for Floey.

if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39

syntax keyword floeyInclude import
syntax keyword floeyDefinition array const data def entry export extern fun
syntax keyword floeyStatement begin case else exit if loop of return then
syntax keyword floeyOperator mod xor
syntax keyword floeyReserved let
syntax keyword floeyBoolean True False
syntax keyword floeyBuiltin toReal toInt ord chr abs min max sqrt floor ceil exp log sin
syntax keyword floeyBuiltin cos pow band bor bxor bnot shl shr ushr udiv umod ult print
syntax keyword floeyBuiltin println readInt readReal readChar fail quit wrap8 wrap16
syntax keyword floeyBuiltin wrap32 roundSingle intToSingle unsignedToSingle
syntax keyword floeyBuiltin unsignedToReal realToUnsigned libm printf eprintf flush readByte
syntax keyword floeyBuiltin realToBits bitsToReal singleToBits bitsToSingle
syntax keyword floeyBuiltin abort len newArray slice fill copy toString toBytes fromBytes hash
syntax keyword floeyBuiltin charAt charSizeAt eprint eprintln readLine readFile writeFile
syntax keyword floeyBuiltin loadInt8 loadUInt8 loadInt16 loadUInt16 loadInt32 loadUInt32
syntax keyword floeyBuiltin loadInt loadReal32 loadReal storeInt8 storeInt16 storeInt32
syntax keyword floeyBuiltin storeInt storeReal32 storeReal movePointer copyBytes fillBytes
syntax keyword floeyBuiltin placeObject allocate allocateZeroed reallocate deallocate
syntax keyword floeyBuiltin allocateLocal deallocateLocal libc

syntax match floeyInclude "^\s*main\%(function\)\=\ze\s*:"
syntax match floeyDefinition "\<pure\ze\s\+fun\>"
" These four are keywords only in a loop's header, and names elsewhere.
syntax match floeyStatement "\<for\ze\s\+\k\+\s\+in\>"
syntax match floeyStatement "\%(\<for\s\+\k\+\s\+\)\@80<=in\>"
syntax match floeyStatement "\%(\.\.[^.{]*[^ .{]\s\+\)\@80<=by\>"
syntax match floeyStatement "\<while\>\ze\%(\s*[-!(]\|\s\+\k\)\%([^.]\|\.\d\)*{"
syntax match floeyOperator "\.\."
syntax match floeyType "\<\u\k*"
syntax match floeyOperator "[-+*/<>=!&|←→−–]"
syntax match floeyNumber "\<\%(0[xX]\x\+\|\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\=\)"

syntax match floeyEscape contained "\\\%([ntr0\\'"]\|x\x\x\|u{\x\+}\)"
syntax match floeyCharacter "\k\@1<!'\%([^\\']\|\\.[^']*\)'" contains=floeyEscape
syntax region floeyString oneline start=+"+ skip=+\\.+ end=+"+ contains=floeyEscape

syntax match floeyComment "\%(--\|—\).*" contains=@Spell
syntax region floeyBlockComment start="{-" end="-}" contains=floeyBlockComment,@Spell
syntax sync fromstart

highlight default link floeyInclude Include
highlight default link floeyDefinition Keyword
highlight default link floeyStatement Statement
highlight default link floeyOperator Operator
highlight default link floeyReserved Error
highlight default link floeyBoolean Boolean
highlight default link floeyBuiltin Function
highlight default link floeyType Type
highlight default link floeyNumber Number
highlight default link floeyEscape SpecialChar
highlight default link floeyCharacter Character
highlight default link floeyString String
highlight default link floeyComment Comment
highlight default link floeyBlockComment Comment

let b:current_syntax = 'floey'
