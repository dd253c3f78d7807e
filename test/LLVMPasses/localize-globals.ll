; RUN: floey-llvm-passes --passes=localize-globals %s | not grep invariant.group
; RUN: (sed '$d' %s && seq -f 'getelementptr i64, ptr @busy, i64 %%g' 2000 && echo 'ret i64 %%x }') \
; RUN:   > %t.ll
; RUN: floey-llvm-passes --passes=localize-globals %t.ll | FileCheck %s
;; LLVM still knows that the two arrays lie apart.
; RUN: floey-llvm-passes --passes='localize-globals,function(gvn)' %t.ll | grep 'ret i64 1'

@busy = global [8 x i64] zeroinitializer
@quiet = global [8 x i64] zeroinitializer

; CHECK:      [[BASE:%.*]] = call ptr @llvm.strip.invariant.group.p0(ptr @busy)
; CHECK-NEXT: %p = getelementptr i64, ptr [[BASE]], i64 %i
; CHECK-NEXT: %q = getelementptr i64, ptr @quiet, i64 %i
; CHECK-NOT:  @busy
define i64 @f(i64 %i) {
  %p = getelementptr i64, ptr @busy, i64 %i
  %q = getelementptr i64, ptr @quiet, i64 %i
  store i64 1, ptr %p
  store i64 2, ptr %q
  %x = load i64, ptr %p
  ret i64 %x }
