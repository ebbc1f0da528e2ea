#include "host/cli/command.h"

int main(int argc, char** argv) { return spall::run_command_line(argc, argv); }
