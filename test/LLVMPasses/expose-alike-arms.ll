; RUN: floey-llvm-passes --passes=expose-alike-arms %s | FileCheck %s

declare void @fail(i32) noreturn

; The check is made once, and a failure still reports the arm's own position.
; CHECK-LABEL: @same_check(
; CHECK:      [[IN:%.*]] = icmp ult i64 %i, %n
; CHECK-NEXT: br i1 [[IN]], label %ok, label %fail
; CHECK:      ok:
; CHECK-NEXT: br i1 %c, label %left, label %right
; CHECK:      br label %one
; CHECK:      br label %two
; CHECK:      {{^}}fail:
; CHECK-NEXT: br i1 %c, label %fail1, label %fail2
define i64 @same_check(i1 %c, i64 %i, i64 %n) {
  br i1 %c, label %left, label %right
left:
  %a = icmp ult i64 %i, %n
  br i1 %a, label %one, label %fail1
right:
  %b = icmp ult i64 %i, %n
  br i1 %b, label %two, label %fail2
one:
  ret i64 1
two:
  ret i64 2
fail1:
  call void @fail(i32 1)
  unreachable
fail2:
  call void @fail(i32 2)
  unreachable
}

; The store must happen even if the check fails.
; CHECK-LABEL: @effect_first(
; CHECK-NEXT: br i1 %c, label %left, label %right
define i64 @effect_first(i1 %c, i64 %i, i64 %n, ptr %p) {
  br i1 %c, label %left, label %right
left:
  store i64 0, ptr %p
  %a = icmp ult i64 %i, %n
  br i1 %a, label %done, label %fail1
right:
  %b = icmp ult i64 %i, %n
  br i1 %b, label %done, label %fail2
done:
  ret i64 1
fail1:
  call void @fail(i32 1)
  unreachable
fail2:
  call void @fail(i32 2)
  unreachable
}

; CHECK-LABEL: @store_last(
; CHECK-NEXT: %next = add
; CHECK-NEXT: store
define i64 @store_last(ptr %p, i64 %i) {
  store i64 %i, ptr %p
  %next = add i64 %i, 1
  br label %join
join:
  ret i64 %next
}
