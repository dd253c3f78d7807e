# Only the tests use it, so it is not installed.
add_floey_program(floey-llvm-passes EXCLUDE_FROM_ALL floey-llvm-passes.cpp
  LINK FloeyLLVMPasses)
floey_join_group(floey-llvm-passes LLVM)
