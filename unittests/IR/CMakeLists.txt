add_floey_unittest(IR FlowGraphTest.cpp VerifierTest.cpp LINK FloeyIR)
