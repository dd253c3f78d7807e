; REQUIRES: llvm-22
; RUN: floey-llvm-passes --passes=loop-idiom %s | FileCheck %s

; CHECK-LABEL: @plain(
; CHECK: @.crctable
define i32 @plain(i32 %first) {
start:
  br label %loop
loop:
  %k = phi i32 [0, %start], [%next, %loop]
  %c = phi i32 [%first, %start], [%rest, %loop]
  %bit = and i32 %c, 1
  %even = icmp eq i32 %bit, 0
  %half = lshr i32 %c, 1
  %mixed = xor i32 %half, -306674912
  %rest = select i1 %even, i32 %half, i32 %mixed
  %next = add nuw nsw i32 %k, 1
  %more = icmp ult i32 %k, 7
  br i1 %more, label %loop, label %done
done:
  ret i32 %rest
}

; CHECK-LABEL: @counter_is_used(
; CHECK-NOT: @.crctable
define i32 @counter_is_used(i32 %first) {
start:
  br label %loop
loop:
  %k = phi i32 [0, %start], [%next, %loop]
  %c = phi i32 [%first, %start], [%rest, %loop]
  %bit = and i32 %c, 1
  %even = icmp eq i32 %bit, 0
  %half = lshr i32 %c, 1
  %mixed = xor i32 %half, -306674912
  %rest = select i1 %even, i32 %half, i32 %mixed
  %next = add nuw nsw i32 %k, 1
  %more = icmp ult i32 %k, 7
  br i1 %more, label %loop, label %done
done:
  %sum = add i32 %rest, %next
  ret i32 %sum
}
