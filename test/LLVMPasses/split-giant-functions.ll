; RUN: floey-llvm-passes --passes=split-giant-functions %s \
; RUN:   | FileCheck %s --check-prefix=SMALL --implicit-check-not=optnone
; RUN: (sed '/^  ; filler/,$d' %s && seq -f 'store i64 %%g, ptr null' 12000 && sed -n '/^  ; filler/,$p' %s) \
; RUN:   | floey-llvm-passes --passes=split-giant-functions | FileCheck %s

; SMALL:      define void @f(
; SMALL-NOT:  define

; CHECK:      Function Attrs: noinline optnone
; CHECK-NEXT: define void @f(
; CHECK:      call void @f.loop(
; CHECK-NOT:  optnone
; CHECK:      define internal void @f.loop(
; CHECK:      %i = phi
define void @f(ptr %p, i64 %n) {
start:
  ; filler
  br label %body
body:
  br label %loop
loop:
  %i = phi i64 [0, %body], [%next, %loop]
  store i64 %i, ptr %p
  %next = add i64 %i, 1
  %more = icmp slt i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}
