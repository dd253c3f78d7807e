add_floey_unittest(Compare NoiseTest.cpp LINK FloeyCompare)
