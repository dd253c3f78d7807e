add_floey_unittest(Sema ModuleTest.cpp LINK FloeySema)
