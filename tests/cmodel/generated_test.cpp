// A generated file that no longer matches its source fails here.
#include "filters.hpp"
#include "mbrx/cmodel/ddc.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace mbrx::test {

TEST_CASE("The coefficient files are what the designer makes") {
  design::Filters filters = design::design_filters();
  // Another maths library may round a coefficient the other way.
  const auto adopt = [](design::Filter& designed, const auto& committed) {
    REQUIRE(designed.coefficients.size() == committed.size());
    for (std::size_t k = 0; k < committed.size(); ++k) {
      CHECK(std::abs(designed.coefficients[k] - committed[k]) <= 1);
    }
    designed.coefficients.assign(committed.begin(), committed.end());
  };
  adopt(filters.fir1, spec::fir1_coefficients);
  adopt(filters.fir2, spec::fir2_coefficients);
  CHECK(design::to_verilog(filters) == read_file(source_dir / design::verilog_path));
  CHECK(design::to_cpp(filters) == read_file(source_dir / design::cpp_path));
}

TEST_CASE("The sine table is the model's") {
  CHECK(design::sine_table_to_verilog() == read_file(source_dir / design::sine_table_path));
}

TEST_CASE("Scaled for another ratio, the last filter is as if designed for that ratio") {
  const cmodel::Fir scaled = cmodel::last_fir({.cic_ratio = 625});
  const design::Filter designed = design::design_filters(625).fir2;
  REQUIRE(designed.shift == scaled.round().shift);
  // The droop differs by 2e-8, and the largest tap is 1.2e8.
  for (std::size_t k = 0; k < designed.coefficients.size(); ++k)
    CHECK(std::abs(designed.coefficients[k] - scaled.coefficients()[k]) <= 3);
}

TEST_CASE("The protocol's Verilog, C++ and manual match its description") {
  const Outcome outcome = Folder().run(
      "python3 '" + (source_dir / "scripts/lib/generate_protocol.py").string() + "' --check");
  CHECK(outcome.err.empty());
  CHECK(outcome.status == 0);
}

}  // namespace mbrx::test
