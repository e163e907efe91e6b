#!/bin/sh
# Fails, and names the library, if the solver or libtorch in a published folder needs one that this system cannot load.
set -eu
cd "$1"

status=0
for library in google-ortools-native.so libLibTorchSharp.so libtorch.so libtorch_cpu.so libtorch_cuda.so; do
  if [ ! -f "$library" ]; then
    [ "$library" = libtorch_cuda.so ] || { echo "$library is missing" >&2; status=1; }
    continue
  fi

  # NVIDIA's container runtime mounts the driver's libraries when a container starts.
  lacking=$(ldd "./$library" 2>&1 | grep -E 'not found|not a dynamic executable' | grep -vE 'libcuda\.so|libnvidia-' | sort -u)
  [ -z "$lacking" ] || { printf '%s needs:\n%s\n' "$library" "$lacking" >&2; status=1; }
done
exit $status
