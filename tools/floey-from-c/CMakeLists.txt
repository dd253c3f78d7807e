add_floey_tool(floey-from-c Main.cpp LINK FloeyCImport FloeyPrinter FloeyTool)
