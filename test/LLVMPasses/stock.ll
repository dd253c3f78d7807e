;; Where no workaround applies, the stock pipeline makes what LLVM's tools make.
; RUN: floey-llvm-passes --passes= %s > %t.ll
; RUN: opt -O3 -S < %t.ll > %t.opt.ll
; RUN: floey-llvm-passes --stock < %t.ll | diff - %t.opt.ll
; RUN: floey-llvm-passes --stock --passes= -S %t.opt.ll \
; RUN:   | diff - <(llc -relocation-model=pic -asm-verbose=false %t.opt.ll -o -)

;; Floey's unrolls the recursion, aligns the loops, and tests rows for overlap
;; in each turn of the outer loop.
; RUN: floey-llvm-passes -S %s | FileCheck %s --check-prefix=ALIGNED
; RUN: floey-llvm-passes %s | FileCheck %s
; ALIGNED: .p2align 5
; CHECK-LABEL: @leaves(
; CHECK: {{^}}fork.i:
; CHECK-LABEL: @copy_rows(
; CHECK: %row = phi
; CHECK: %found.conflict =

define i64 @leaves(i64 %n) "target-cpu"="x86-64" {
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

define void @copy_rows(ptr %to, ptr %from, i64 %n) "target-cpu"="x86-64" {
start:
  br label %rows
rows:
  %row = phi i64 [0, %start], [%next.row, %end.of.row]
  %first = mul nsw i64 %row, %n
  br label %columns
columns:
  %column = phi i64 [0, %rows], [%next, %columns]
  %i = add nsw i64 %first, %column
  %source = getelementptr inbounds i32, ptr %from, i64 %i
  %target = getelementptr inbounds i32, ptr %to, i64 %i
  %x = load i32, ptr %source
  %y = load i32, ptr %target
  %sum = add i32 %x, %y
  store i32 %sum, ptr %target
  %next = add nuw nsw i64 %column, 1
  %more = icmp ne i64 %next, %n
  br i1 %more, label %columns, label %end.of.row
end.of.row:
  %next.row = add nuw nsw i64 %row, 1
  %more.rows = icmp ne i64 %next.row, %n
  br i1 %more.rows, label %rows, label %done
done:
  ret void
}
