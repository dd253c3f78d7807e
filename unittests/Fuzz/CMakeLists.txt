add_floey_unittest(Fuzz PromisesTest.cpp TallyTest.cpp LINK FloeyFuzz)
