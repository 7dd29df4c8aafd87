# What `cmake --install` and CPack put beside the two programs.

set(sdk_headers ${CMAKE_INSTALL_INCLUDEDIR}/gasworks-sdk)
set(sdk_config ${CMAKE_INSTALL_LIBDIR}/cmake/Gasworks)
foreach(part options messages stubs support reflection sdk)
  set_target_properties(gasworks_${part} PROPERTIES EXPORT_NAME ${part})
  install(TARGETS gasworks_${part} EXPORT GasworksTargets INCLUDES DESTINATION ${sdk_headers})
endforeach()
install(EXPORT GasworksTargets NAMESPACE Gasworks:: DESTINATION ${sdk_config})
install(FILES ../client/sdk/admin.h ../client/sdk/atomic_file.h ../client/sdk/client.h ../client/sdk/export.h
  DESTINATION ${sdk_headers}/client/sdk)
install(FILES ../proto/support/checksum.h DESTINATION ${sdk_headers}/proto/support)
install(DIRECTORY ${PROJECT_BINARY_DIR}/generated/gasworks DESTINATION ${sdk_headers}
  FILES_MATCHING PATTERN *.pb.h)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(GasworksConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES package/GasworksConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/GasworksConfigVersion.cmake
  DESTINATION ${sdk_config})

install(DIRECTORY ../proto/gasworks DESTINATION ${CMAKE_INSTALL_DATADIR}/gasworks/proto)
install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND ${GASWORKS_PYTHON} \"${PROJECT_SOURCE_DIR}/client/python/assemble.py\"
          \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/python3/dist-packages\")")
install(FILES ../client/blender/gasworks_planets.py
  DESTINATION ${CMAKE_INSTALL_DATADIR}/gasworks/blender)
install(DIRECTORY haproxy monitoring DESTINATION ${CMAKE_INSTALL_DATADIR}/gasworks)
install(FILES package/completion.sh RENAME gasworks
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES package/completion.sh RENAME gasworksd
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES package/gasworksd.service DESTINATION lib/systemd/system)

# Libraries are found by dpkg-shlibdeps. These are the drivers, which are loaded at run time.
file(STRINGS packages.txt drivers REGEX "^run ")
list(TRANSFORM drivers REPLACE "^run +" "")
list(JOIN drivers ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME gasworks)
set(CPACK_PACKAGE_CONTACT "The Gasworks project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Render service for procedural planets")
set(CPACK_PACKAGE_DESCRIPTION
  "The server, the command line with its studio, the C++ and Python SDKs, and a Blender add-on.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, libgrpc++-dev, libssl-dev, protobuf-compiler-grpc, \
python3-grpcio, python3-numpy, python3-pil, python3-protobuf, xdg-utils")
set(CPACK_STRIP_FILES ON)
include(CPack)
