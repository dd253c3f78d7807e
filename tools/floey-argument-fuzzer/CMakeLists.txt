add_floey_fuzzer(floey-argument-fuzzer Fuzzer.cpp LINK FloeyRuntimeText)
