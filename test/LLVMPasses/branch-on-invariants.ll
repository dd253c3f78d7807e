; RUN: floey-llvm-passes --passes=branch-on-invariants %s | FileCheck %s
; RUN: floey-llvm-passes --passes=interleave-for-branches %s \
; RUN:   | FileCheck %s --check-prefix=NOTE

; NOTE: !"llvm.loop.interleave.count", i32 4

;; Two selects share a branch. The load stays before it, and so does the sum,
;; which the store needs too.
; CHECK-LABEL: @vectors(
; CHECK:       [[FLAG:%.+]] = freeze i1 %flag
; CHECK:       %x = load
; CHECK-NEXT:  %y = fadd
; CHECK-NEXT:  br i1 [[FLAG]]
; CHECK-DAG:   %xx = fmul
; CHECK-DAG:   %yy = fmul
; CHECK-COUNT-2: phi <2 x double>
; CHECK:       select i1 %varies
define void @vectors(ptr %p, i1 %flag, i64 %n) {
start:
  br label %loop
loop:
  %i = phi i64 [ 0, %start ], [ %next, %loop ]
  %x = load <2 x double>, ptr %p
  %y = fadd <2 x double> %x, %x
  %xx = fmul <2 x double> %x, %x
  %yy = fmul <2 x double> %y, %y
  %a = select i1 %flag, <2 x double> %xx, <2 x double> %x
  %b = select i1 %flag, <2 x double> %yy, <2 x double> %y
  %varies = icmp eq i64 %i, 7
  %aa = fmul <2 x double> %a, %a
  %c = select i1 %varies, <2 x double> %aa, <2 x double> %b
  store <2 x double> %c, ptr %p
  %next = add i64 %i, 1
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

;; A conditional move costs no more than a branch round one addition.
; CHECK-LABEL: @scalar(
; CHECK:       select i1 %flag
define i64 @scalar(i1 %flag, i64 %n) {
start:
  br label %loop
loop:
  %i = phi i64 [ 1, %start ], [ %next, %loop ]
  %more = add i64 %i, 3
  %chosen = select i1 %flag, i64 %more, i64 %i
  %next = shl i64 %chosen, 1
  %on = icmp ult i64 %next, %n
  br i1 %on, label %loop, label %done
done:
  ret i64 %next
}
