add_floey_tool(floey-run floey-run.cpp
  LINK FloeyInterpreter FloeySema FloeyTool FloeyPipeline)
