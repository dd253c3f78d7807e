# Turns a tool's --help into its man page:
#   cmake -DTOOL=bin/floey-cc -DVERSION=1.0 -DOUTPUT=floey-cc.1 -P ManPage.cmake

get_filename_component(name ${TOOL} NAME)
execute_process(COMMAND ${TOOL} --help OUTPUT_VARIABLE help
                COMMAND_ERROR_IS_FATAL ANY)

string(REPLACE "\\" "\\e" help "${help}")
string(REPLACE "-" "\\-" help "${help}")
string(REGEX REPLACE "\n( *)([.'])" "\n\\1\\\\&\\2" help "${help}")
string(REGEX REPLACE "`([^`\n]+)`" "\\\\fB\\1\\\\fP" help "${help}")
string(REGEX REPLACE "<([a-zA-Z][^<> \n]*)>" "\\\\fI\\1\\\\fP" help "${help}")

if(NOT help MATCHES "^usage: (([^\n]+\n)+)\n(.*)\n\noptions:(\n.*)$")
  message(FATAL_ERROR "${name} --help is not in the usual form")
endif()
set(synopsis "${CMAKE_MATCH_1}")
set(description "${CMAKE_MATCH_3}")
set(options "${CMAKE_MATCH_4}")

string(REGEX REPLACE "\n +" "\n.br\n" synopsis "${synopsis}")

# The first sentence says what the tool is for.
string(REGEX REPLACE "[.:;]([ \n].*)?$" "" summary "${description}")
string(REPLACE "\n" " " summary "${summary}")
string(REPLACE "\n\n" "\n.PP\n" description "${description}")

string(REGEX REPLACE "\n  ([^ ])" "\n.TP\n\\1" options "${options}")
string(REGEX REPLACE "\n?  +" "\n" options "${options}")

string(TOUPPER ${name} title)
file(WRITE ${OUTPUT} ".TH ${title} 1 \"\" \"Floey ${VERSION}\" \"Floey Manual\"
.nh
.ad l
.SH NAME
${name} \\- ${summary}
.SH SYNOPSIS
${synopsis}.SH DESCRIPTION
${description}
.SH OPTIONS${options}.SH SEE ALSO
The manual, in share/doc/floey under the prefix of this installation.
")
