; RUN: floey-llvm-passes --passes=pin-shifted-indices %s | FileCheck %s

; CHECK-LABEL: @shared(
; CHECK:       [[PINNED:%.+]] = freeze i64 %mid
; CHECK-NEXT:  getelementptr i16, ptr %keys, i64 [[PINNED]]
define i64 @shared(ptr %keys, i64 %sum) {
  %mid = lshr i64 %sum, 1
  %address = getelementptr i16, ptr %keys, i64 %mid
  store i16 0, ptr %address
  ret i64 %mid
}

;; Here the mask takes the place of the shift.
; CHECK-LABEL: @alone(
; CHECK-NOT:   freeze
define ptr @alone(ptr %keys, i64 %sum) {
  %mid = lshr i64 %sum, 1
  %address = getelementptr i16, ptr %keys, i64 %mid
  ret ptr %address
}
