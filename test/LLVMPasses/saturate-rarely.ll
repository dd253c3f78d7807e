; REQUIRES: host-x86_64
; RUN: floey-llvm-passes --passes=saturate-rarely %s | FileCheck %s

; CHECK-LABEL: @to_int(
; CHECK:       [[QUICK:%.+]] = call i64 @llvm.x86.sse2.cvttsd2si64
; CHECK-NEXT:  icmp eq i64 [[QUICK]], -9223372036854775808
; CHECK:       call i64 @llvm.fptosi.sat
define i64 @to_int(double %x) {
  %result = call i64 @llvm.fptosi.sat.i64.f64(double %x)
  ret i64 %result
}

; CHECK-LABEL: @to_real(
; CHECK-NEXT:  sitofp i32 %small
; CHECK-NEXT:  uitofp i32 %any
define double @to_real(i32 %small, i32 %any) {
  %a = uitofp nneg i32 %small to double
  %b = uitofp i32 %any to double
  %sum = fadd double %a, %b
  ret double %sum
}
