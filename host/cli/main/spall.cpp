#include "command.h"

int main(int argc, char** argv) { return spall::cli::run_command_line("spall", argc, argv); }
