add_floey_unittest(Analysis InductionTest.cpp RangesTest.cpp
  LINK FloeyAnalysis FloeySema)
