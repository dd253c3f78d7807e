add_floey_unittest(Runtime TextTest.cpp LINK FloeyRuntimeText)
