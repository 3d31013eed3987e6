#include <cstdio>

#include "commands.hpp"
#include "console.hpp"
#include "interrupts.hpp"
#include "mbrx/driver/link.hpp"

int main(int argc, char** argv) try {
  const std::function<int()> command = mbrx::cli::parse_arguments(argc, argv);
  mbrx::cli::catch_interrupts();
  const int status = command();
  if (std::fflush(stdout) != 0) throw mbrx::Error("cannot write to standard output");
  return status;
} catch (const mbrx::InputError& error) {
  mbrx::cli::note(error.what());
  return 2;
} catch (const mbrx::RunEnded& error) {
  mbrx::cli::note(mbrx::cli::interrupted() ? "interrupted" : error.what());
  return 1;
} catch (const std::bad_alloc&) {
  mbrx::cli::note(
      "the input needs more than the limit of memory allows: split it, or ask for less");
  return 2;
} catch (const std::exception& error) {
  mbrx::cli::note(error.what());
  return 1;
}
