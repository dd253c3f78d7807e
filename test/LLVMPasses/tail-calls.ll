; RUN: floey-llvm-passes --passes=relax-tail-calls %s | FileCheck %s --check-prefix=RELAXED
; RUN: floey-llvm-passes --passes=tailcallelim %s | FileCheck %s

declare tailcc i64 @wide(i64, i64)
declare i64 @other(i64)

; RELAXED:      define tailcc i64 @guaranteed(
; RELAXED-NEXT: = tail call tailcc i64 @wide(
define tailcc noundef i64 @guaranteed(i64 %x) {
  %r = musttail call tailcc noundef i64 @wide(i64 %x, i64 %x)
  ret i64 %r
}

; RELAXED-LABEL: @beside_accumulator(
; RELAXED:       musttail call i64 @other(
; CHECK-LABEL:   @beside_accumulator(
; CHECK:         musttail call i64 @other(
; CHECK-NEXT:    ret i64 %r
; CHECK:         call i64 @beside_accumulator(
define i64 @beside_accumulator(i64 %n) {
  %base = icmp eq i64 %n, 0
  br i1 %base, label %leave, label %again
leave:
  %r = musttail call i64 @other(i64 %n)
  ret i64 %r
again:
  %less = sub i64 %n, 1
  %rest = call i64 @beside_accumulator(i64 %less)
  %sum = add i64 %rest, %n
  ret i64 %sum
}
