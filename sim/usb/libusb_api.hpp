// libusb's interface, declared so that this library's definitions of it are exported.
#pragma once

#pragma GCC visibility push(default)
#include <libusb.h>

/// Unplugs the emulated chips. The next libusb_init() reads the environment again.
extern "C" void mbrx_usb_replug();

/// These answer for the functions that are not emulated.
extern "C" int mbrx_usb_not_supported();
extern "C" void* mbrx_usb_nothing();
#pragma GCC visibility pop
