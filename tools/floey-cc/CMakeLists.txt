add_floey_tool(floey-cc Main.cpp LINK FloeyDriver)
