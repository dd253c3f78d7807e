add_floey_fuzzer(floey-frontend-fuzzer Fuzzer.cpp LINK FloeySema)
