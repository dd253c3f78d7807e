add_floey_tool(floey-opt floey-opt.cpp
  LINK FloeyPrinter FloeySema FloeyTool FloeyPipeline)
