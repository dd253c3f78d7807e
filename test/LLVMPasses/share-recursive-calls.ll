; RUN: floey-llvm-passes --passes='share-recursive-calls,function(sroa,simplifycfg,jump-threading)' %s \
; RUN:   | FileCheck %s

;; Both halves call it on n - 3, and the second does so only if the first has not.
; CHECK-LABEL: define i64 @stairs(
; CHECK-COUNT-4: call i64 @stairs(
; CHECK-NOT:   call i64 @stairs(
define i64 @stairs(i64 %n) {
  %small = icmp slt i64 %n, 2
  br i1 %small, label %base, label %step
base:
  ret i64 1
step:
  %one = sub i64 %n, 1
  %two = sub i64 %n, 2
  %a = call i64 @stairs(i64 %one)
  %b = call i64 @stairs(i64 %two)
  %sum = add i64 %a, %b
  ret i64 %sum
}

; CHECK-LABEL: define i64 @counted(
; CHECK-COUNT-2: call i64 @counted(
; CHECK-NOT:   call i64 @counted(
@calls = global i64 0
define i64 @counted(i64 %n) {
  %small = icmp slt i64 %n, 2
  br i1 %small, label %base, label %step
base:
  %old = load i64, ptr @calls
  %new = add i64 %old, 1
  store i64 %new, ptr @calls
  ret i64 %new
step:
  %one = sub i64 %n, 1
  %two = sub i64 %n, 2
  %a = call i64 @counted(i64 %one)
  %b = call i64 @counted(i64 %two)
  %sum = add i64 %a, %b
  ret i64 %sum
}

;; No two calls are equal.
; CHECK-LABEL: define i64 @heap(
; CHECK-COUNT-2: call i64 @heap(
; CHECK-NOT:   call i64 @heap(
define i64 @heap(i64 %n) {
  %leaf = icmp sgt i64 %n, 99
  br i1 %leaf, label %base, label %step
base:
  ret i64 1
step:
  %left = shl i64 %n, 1
  %right = add i64 %left, 1
  %a = call i64 @heap(i64 %left)
  %b = call i64 @heap(i64 %right)
  %sum = add i64 %a, %b
  ret i64 %sum
}
