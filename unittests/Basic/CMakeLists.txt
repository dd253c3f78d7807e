add_floey_unittest(Basic BasicTest.cpp LINK FloeyBasic)
