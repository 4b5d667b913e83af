#include "cli/program.hpp"

int main(int argc, char** argv) { return firmwatt::run_program(argc, argv); }
