; RUN: floey-llvm-passes --passes=reload-recurrences %s | FileCheck %s

; CHECK-LABEL: @smooth(
; CHECK-NOT:   phi i8
; CHECK:       [[EARLIER:%.+]] = getelementptr i8, ptr {{%.+}}, i64 -1
; CHECK-NEXT:  [[LEFT:%.+]] = load i8, ptr [[EARLIER]]
; CHECK:       add i8 [[LEFT]], %right
define void @smooth(ptr noalias %from, ptr noalias %to, i64 %n) {
start:
  %first = load i8, ptr %from
  br label %loop
loop:
  %i = phi i64 [ 0, %start ], [ %next, %loop ]
  %left = phi i8 [ %first, %start ], [ %right, %loop ]
  %next = add i64 %i, 1
  %source = getelementptr i8, ptr %from, i64 %next
  %right = load i8, ptr %source
  %sum = add i8 %left, %right
  %target = getelementptr i8, ptr %to, i64 %i
  store i8 %sum, ptr %target
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}

;; The element has been overwritten by then.
; CHECK-LABEL: @in_place(
; CHECK:       phi i8
define void @in_place(ptr %from, i64 %n) {
start:
  %first = load i8, ptr %from
  br label %loop
loop:
  %i = phi i64 [ 0, %start ], [ %next, %loop ]
  %left = phi i8 [ %first, %start ], [ %right, %loop ]
  %next = add i64 %i, 1
  %source = getelementptr i8, ptr %from, i64 %next
  %right = load i8, ptr %source
  %sum = add i8 %left, %right
  store i8 %sum, ptr %source
  %more = icmp ult i64 %next, %n
  br i1 %more, label %loop, label %done
done:
  ret void
}
