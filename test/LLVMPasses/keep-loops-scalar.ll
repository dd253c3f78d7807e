; RUN: floey-llvm-passes --passes=keep-loops-scalar %s | FileCheck %s
;; The vectorizer never runs without it.
; RUN: floey-llvm-passes --stock --passes=loop-vectorize %s \
; RUN:   | FileCheck %s --check-prefix=VECTORS

; CHECK-LABEL:   @wrapping_index(
; CHECK:         label %done, !llvm.loop [[DONE:![0-9]+]]
; VECTORS-LABEL: @wrapping_index(
; VECTORS-NOT:   vector.body
; VECTORS:       label %done, !llvm.loop
define void @wrapping_index(ptr %a, i64 %n) {
start:
  br label %loop
loop:
  %i = phi i64 [0, %start], [%next, %loop]
  %low = and i64 %i, 3
  %at = getelementptr inbounds i32, ptr %a, i64 %low
  store i32 7, ptr %at
  %next = add nuw nsw i64 %i, 1
  %more = icmp slt i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL:   @plain_index(
; CHECK:         label %done{{$}}
; VECTORS-LABEL: @plain_index(
; VECTORS:       store <4 x i32>
define void @plain_index(ptr %a, i64 %n) {
start:
  br label %loop
loop:
  %i = phi i64 [0, %start], [%next, %loop]
  %at = getelementptr inbounds i32, ptr %a, i64 %i
  store i32 7, ptr %at
  %next = add nuw nsw i64 %i, 1
  %more = icmp slt i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK: [[DONE]] = distinct !{[[DONE]], [[NOTE:![0-9]+]]}
; CHECK: [[NOTE]] = !{!"llvm.loop.isvectorized", i32 1}
