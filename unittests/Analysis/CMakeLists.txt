add_floey_unittest(Analysis RangesTest.cpp LINK FloeyAnalysis)
