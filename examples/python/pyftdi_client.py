"""Measures channel 1 at 50 kHz and 1 mA rms, with pyftdi and docs/protocol.md alone."""

import math
import struct
import time
import zlib
from collections.abc import Iterator

from pyftdi.ftdi import Ftdi  # type: ignore[import-not-found]

READ, WRITE, START, STOP, KEEP_ALIVE = 1, 2, 3, 4, 6
FRAME, REPLY = 1, 2
SETTLING, WATCHDOG, ADC_UNLOCKED = 4, 8, 16

chip = Ftdi()
chip.open(0x0403, 0x6014)
chip.set_bitmode(0xFF, Ftdi.BitMode.RESET)
time.sleep(0.01)
chip.set_bitmode(0xFF, Ftdi.BitMode.SYNCFF)
chip.set_latency_timer(2)
chip.set_flowctrl("hw")
chip.purge_buffers()


def send(opcode: int, address: int = 0, value: int = 0) -> None:
    command = struct.pack("<HBBHI", 0x3CD9, opcode, 0, address, value)
    chip.write_data(command + struct.pack("<I", zlib.crc32(command)))


def packets() -> Iterator[bytes]:
    """Those that are intact, until the board has been silent for a second."""
    data, heard_at = bytearray(), time.monotonic()
    while time.monotonic() < heard_at + 1:
        if more := chip.read_data(4096):
            data, heard_at = data + more, time.monotonic()
        while len(data) >= 5 and (data[:2] != b"\xb7\x5a" or len(data) >= data[4]):
            packet = bytes(data[: data[4]])
            crc = struct.pack("<I", zlib.crc32(packet[:-4]))
            intact = packet[:3] == b"\xb7\x5a\x01" and packet[-4:] == crc
            del data[: len(packet) if intact else 1]
            if intact:
                yield packet
    raise TimeoutError("the board is silent")


stream = packets()


def ask(opcode: int, address: int = 0, value: int = 0) -> int:
    send(opcode, address, value)
    reply = next(packet for packet in stream if packet[3] == REPLY and packet[5] == opcode)
    if reply[7] != 0:
        raise OSError(f"the board refused command {opcode} with status {reply[7]}")
    return int.from_bytes(reply[10:14], "little")


try:
    ask(STOP)
    if ask(READ, 0x00) != 0x7872626D:
        raise OSError("this is no mbrx board")
    drive_ua, sense_uv = ask(READ, 0x07), ask(READ, 0x08)
    tuning = round(50e3 * 2**48 / ask(READ, 0x03))
    amplitude = round(1000 * math.sqrt(2) / drive_ua * 2**17)
    staged = {0x20: 0, 0x30: tuning % 2**32, 0x34: tuning >> 32, 0x40: 0}
    for register, content in (staged | {0x38: amplitude, 0x39: 0, 0x3A: 0}).items():
        ask(WRITE, register, content)
    ask(START, value=1)

    words: list[complex] = []
    while len(words) < 2000:
        frame = next(packet for packet in stream if packet[3] == FRAME)
        if frame[6] & (WATCHDOG | ADC_UNLOCKED) or (frame[12] | frame[15]) & 1:
            raise OSError("the current is off, the ADCs are unlocked, or channel 1 is overloaded")
        if not frame[6] & SETTLING:
            i, q = (int.from_bytes(frame[at : at + 3], "little", signed=True) for at in (20, 23))
            words.append(complex(i, q))
            if len(words) % 1000 == 0:
                send(KEEP_ALIVE)
finally:
    send(STOP)
    chip.set_bitmode(0xFF, Ftdi.BitMode.RESET)
    chip.close()

ohm = (sum(words) / len(words) / 2**22 * sense_uv) / (amplitude / 2**17 * drive_ua)
print(f"R = {ohm.real:.3f} ohm, X = {ohm.imag:.3f} ohm")
