add_floey_tool(floey-compare Main.cpp LINK FloeyCompare)
