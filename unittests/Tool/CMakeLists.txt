add_floey_unittest(Tool CommandLineTest.cpp LINK FloeyTool)
