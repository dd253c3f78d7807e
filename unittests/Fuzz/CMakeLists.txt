add_floey_unittest(Fuzz PromisesTest.cpp LINK FloeyFuzz)
