add_floey_tool(floey-fuzz floey-fuzz.cpp LINK FloeyFuzz)
