add_floey_unittest(Lowering RangesTest.cpp LINK FloeyLowering)
target_include_directories(LoweringTests PRIVATE ${PROJECT_SOURCE_DIR}/lib/Lowering)
