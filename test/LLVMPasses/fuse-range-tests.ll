; RUN: floey-llvm-passes --passes=fuse-range-tests,dce %s | FileCheck %s

; CHECK-LABEL: @within(
; CHECK-NEXT: %below = icmp ult i64 %i, %n
; CHECK-NEXT: ret i1 %below
define i1 @within(i64 %i, i64 noundef range(i64 0, 1000) %n) {
  %sign = icmp sgt i64 %i, -1
  %below = icmp ult i64 %i, %n
  %both = select i1 %sign, i1 %below, i1 false
  ret i1 %both
}

; CHECK-LABEL: @outside(
; CHECK-NEXT: %above = icmp uge i64 %i, %n
; CHECK-NEXT: ret i1 %above
define i1 @outside(i64 %i, i64 noundef range(i64 0, 1000) %n) {
  %sign = icmp slt i64 %i, 0
  %above = icmp uge i64 %i, %n
  %either = or i1 %sign, %above
  ret i1 %either
}

; Below a negative limit, read as unsigned, lie negative numbers.
; CHECK-LABEL: @any_limit(
; CHECK: ret i1 %both
define i1 @any_limit(i64 %i, i64 noundef %n) {
  %sign = icmp sgt i64 %i, -1
  %below = icmp ult i64 %i, %n
  %both = and i1 %sign, %below
  ret i1 %both
}
