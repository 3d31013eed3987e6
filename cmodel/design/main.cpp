// Designs the FIR filters, and writes them and the sine table into a source tree.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "filters.hpp"

namespace {

void write(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path);
  if (!(file << text << std::flush)) throw std::runtime_error("cannot write " + path.string());
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) {
    std::cerr << "usage: mbrx-design-filters SOURCE_TREE\n";
    return 2;
  }
  using namespace mbrx::design;
  const std::filesystem::path root = argv[1];
  const Filters filters = design_filters();
  write(root / verilog_path, to_verilog(filters));
  write(root / cpp_path, to_cpp(filters));
  write(root / sine_table_path, sine_table_to_verilog());
  return 0;
} catch (const std::exception& error) {
  std::cerr << "mbrx-design-filters: " << error.what() << '\n';
  return 1;
}
