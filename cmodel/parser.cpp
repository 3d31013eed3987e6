#include "mbrx/cmodel/parser.hpp"

#include <zlib.h>

#include <algorithm>

namespace mbrx::cmodel {

std::optional<Command> Parser::step(std::uint8_t byte) {
  namespace field = spec::command;
  std::shift_left(window_.begin(), window_.end(), 1);
  window_.back() = byte;
  if (field::sync.get(window_) != spec::command_sync) return std::nullopt;

  constexpr spec::ByteField crc{field::header_bytes, spec::crc_bytes};
  const Command command{
      .intact = crc.get(window_) == crc32_z(0, window_.data(), field::header_bytes),
      .opcode = static_cast<spec::Opcode>(field::opcode.get(window_)),
      .tag = static_cast<std::uint8_t>(field::tag.get(window_)),
      .address = static_cast<std::uint16_t>(field::address.get(window_)),
      .value = field::value.get(window_),
  };
  if (command.intact) window_ = {};
  return command;
}

}  // namespace mbrx::cmodel
