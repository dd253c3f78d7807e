; RUN: floey-llvm-passes --passes=unroll-recursion %s | FileCheck %s

; Two rounds put 1 + 2 + 4 tests of the base case before 8 calls.
; CHECK-LABEL: @leaves(
; CHECK-COUNT-8: call i64 @leaves(
; CHECK-NOT: call
define i64 @leaves(i64 %n) {
  %base = icmp slt i64 %n, 2
  br i1 %base, label %leaf, label %fork
leaf:
  ret i64 1
fork:
  %l = sub i64 %n, 1
  %r = sub i64 %n, 2
  %a = call i64 @leaves(i64 %l)
  %b = call i64 @leaves(i64 %r)
  %sum = add i64 %a, %b
  ret i64 %sum
}

; Its frame would grow.
; CHECK-LABEL: @with_array(
; CHECK-NEXT: alloca
; CHECK-NEXT: call void @with_array(ptr %own)
; CHECK-NEXT: ret void
define void @with_array(ptr %outer) {
  %own = alloca [8 x i64]
  call void @with_array(ptr %own)
  ret void
}
