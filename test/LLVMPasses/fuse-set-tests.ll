; RUN: floey-llvm-passes --passes=fuse-set-tests %s | FileCheck %s

; CHECK-LABEL: @is_letter(
; CHECK:      [[UPPER:%.*]] = sub i32 %c, 65
; CHECK-NEXT: icmp ult i32 [[UPPER]], 26
; CHECK:      [[LOWER:%.*]] = sub i32 %c, 97
; CHECK-NEXT: icmp ult i32 [[LOWER]], 26
; CHECK:      br i1 {{.*}}, label %yes, label %no
; CHECK-NOT:  br i1
define i1 @is_letter(i32 %c) {
  %high = icmp ugt i32 %c, 96
  br i1 %high, label %lower, label %upper
lower:
  %l = icmp ult i32 %c, 123
  br i1 %l, label %yes, label %no
upper:
  %from = add i32 %c, -65
  %u = icmp ult i32 %from, 26
  br i1 %u, label %yes, label %no
yes:
  ret i1 true
no:
  ret i1 false
}

; The two ways to `yes` bring different values.
; CHECK-LABEL: @which_letter(
; CHECK: br i1 %high, label %lower, label %upper
define i32 @which_letter(i32 %c) {
  %high = icmp ugt i32 %c, 96
  br i1 %high, label %lower, label %upper
lower:
  %l = icmp ult i32 %c, 123
  br i1 %l, label %yes, label %no
upper:
  %from = add i32 %c, -65
  %u = icmp ult i32 %from, 26
  br i1 %u, label %yes, label %no
yes:
  %kind = phi i32 [1, %lower], [2, %upper]
  ret i32 %kind
no:
  ret i32 0
}
