add_floey_tool(floey-fmt floey-fmt.cpp LINK FloeySyntax FloeyTool)
