; RUN: floey-llvm-passes --passes=narrow-arithmetic %s | FileCheck %s

;; The wide product has another use, so it stays as well.
; CHECK-LABEL: @product(
; CHECK:       store i64 %product
; CHECK-NEXT:  [[PRODUCT:%.+]] = mul i32 %x, %y
; CHECK-NEXT:  [[SUM:%.+]] = add i32 [[PRODUCT]], 1
; CHECK-NEXT:  ret i32 [[SUM]]
define i32 @product(i32 %x, i32 %y, ptr %out) {
  %a = sext i32 %x to i64
  %b = zext i32 %y to i64
  %product = mul nsw i64 %a, %b
  %sum = add nsw i64 %product, 1
  store i64 %product, ptr %out
  %cut = trunc i64 %sum to i32
  ret i32 %cut
}

;; The extension, not the shift, says which bits come in.
; CHECK-LABEL: @shift(
; CHECK:       [[SHIFTED:%.+]] = ashr i32 %x, 3
; CHECK-NEXT:  ret i32 [[SHIFTED]]
define i32 @shift(i32 %x) {
  %a = sext i32 %x to i64
  %shifted = lshr i64 %a, 3
  %cut = trunc i64 %shifted to i32
  ret i32 %cut
}

;; The low bits of the first two depend on high ones, and the third's count is
;; too great for 32 bits.
; CHECK-LABEL: @stays_wide(
; CHECK-NOT:   {{div|shr|shl}} i32
; CHECK:       trunc i64 %quotient to i32
; CHECK-NEXT:  trunc i64 %high to i32
; CHECK:       trunc i64 %far to i32
define i32 @stays_wide(i64 %x, i64 %y) {
  %quotient = sdiv i64 %x, %y
  %high = lshr i64 %x, 3
  %far = shl i64 %x, 32
  %part = xor i64 %quotient, %high
  %all = xor i64 %part, %far
  %cut = trunc i64 %all to i32
  ret i32 %cut
}

; CHECK-LABEL: @single(
; CHECK:       [[HALF:%.+]] = fmul float %x, 5.000000e-01
; CHECK:       [[ROOT:%.+]] = call float @llvm.sqrt.f32(float [[HALF]])
; CHECK-NEXT:  ret float [[ROOT]]
define float @single(float %x) {
  %a = fpext float %x to double
  %half = fmul double %a, 0.5
  %rounded = fptrunc double %half to float
  %b = fpext float %rounded to double
  %root = call double @llvm.sqrt.f64(double %b)
  %result = fptrunc double %root to float
  ret float %result
}

;; No float equals 0.1, and two operations with one rounding are not two floats'.
; CHECK-LABEL: @stays_double(
; CHECK:       fptrunc double %tenth to float
; CHECK:       fptrunc double %sum to float
define float @stays_double(float %x, ptr %out) {
  %a = fpext float %x to double
  %tenth = fmul double %a, 0.1
  %first = fptrunc double %tenth to float
  store float %first, ptr %out
  %square = fmul double %a, %a
  %sum = fadd double %square, %a
  %second = fptrunc double %sum to float
  ret float %second
}
