; RUN: floey-llvm-passes --passes=narrow-by-range %s | FileCheck %s

; CHECK-LABEL: @distance(
; CHECK:       [[GAP:%.+]] = sub nsw i32
; CHECK:       [[SIZE:%.+]] = call i32 @llvm.abs.i32(i32 [[GAP]], i1 false)
; CHECK:       icmp sgt i32 [[SIZE]], 9
define i1 @distance(i8 %x, i8 %y) {
  %a = zext i8 %x to i64
  %b = zext i8 %y to i64
  %gap = sub i64 %a, %b
  %size = call i64 @llvm.abs.i64(i64 %gap, i1 false)
  %far = icmp sgt i64 %size, 9
  ret i1 %far
}

;; With the top bit in use, what was signed becomes unsigned.
; CHECK-LABEL: @unsigned(
; CHECK:       [[LEAST:%.+]] = call i32 @llvm.umin.i32(i32 %x, i32 %y)
; CHECK:       lshr i32 [[LEAST]], 0
; CHECK:       icmp ult i32
define i1 @unsigned(i32 %x, i32 %y) {
  %a = zext i32 %x to i64
  %b = zext i32 %y to i64
  %least = call i64 @llvm.smin.i64(i64 %a, i64 %b)
  %same = ashr i64 %least, 0
  %less = icmp slt i64 %same, %b
  ret i1 %less
}

; CHECK-LABEL: @noted(
; CHECK-NOT:   floey.range
; CHECK:       add nuw nsw i32 %v, 1
define i64 @noted(i32 %x) {
start:
  br label %join
join:
  %v = phi i32 [ %x, %start ], !floey.range !{i32 0, i32 256}
  %wide = zext i32 %v to i64
  %next = add i64 %wide, 1
  ret i64 %next
}

;; The sum needs 33 bits, no one type holds both sides of the comparison, the
;; shift brings in the sign's copies, and the last is an address.
; CHECK-LABEL: @stays_wide(
; CHECK:       %sum = add i64
; CHECK-NEXT:  %less = icmp slt i64
; CHECK-NEXT:  %high = lshr i64
; CHECK:       %index = add i64
define ptr @stays_wide(i32 %x, i32 %y, i8 %z, ptr %base) {
  %a = sext i32 %x to i64
  %b = zext i32 %y to i64
  %sum = add i64 %a, %a
  %less = icmp slt i64 %a, %b
  %high = lshr i64 %a, 40
  %c = zext i8 %z to i64
  %index = add i64 %c, 1
  %address = getelementptr i32, ptr %base, i64 %index
  ret ptr %address
}
