add_floey_unittest(Interpreter FalseClaimsTest.cpp
  LINK FloeyInterpreter FloeyPipeline FloeySema)
