# It stands in for libusb, so it takes that library's header and nothing else of it.
pkg_check_modules(libusb REQUIRED libusb-1.0)

add_library(mbrx_usb_emulator SHARED chip.cpp libusb.cpp options.cpp)
target_include_directories(mbrx_usb_emulator SYSTEM PUBLIC ${libusb_INCLUDE_DIRS})
target_link_libraries(mbrx_usb_emulator PRIVATE mbrx::device)
target_link_options(mbrx_usb_emulator PRIVATE -Wl,--no-undefined)
mbrx_warnings(mbrx_usb_emulator)
