// What the fuzzer attacks: each reader, and what then uses its result.
#pragma once

#include <map>
#include <string_view>

namespace mbrx::test {

/// Any bytes must be taken, or refused with an mbrx::Error. Whatever else happens is a finding.
using FuzzTarget = void (*)(std::string_view bytes);

/// By the name of their folder in tests/fuzz/inputs.
[[nodiscard]] const std::map<std::string_view, FuzzTarget>& fuzz_targets();

}  // namespace mbrx::test
