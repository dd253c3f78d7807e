add_floey_unittest(Printer PrinterTest.cpp LINK FloeyPrinter FloeySema FloeySyntax)
