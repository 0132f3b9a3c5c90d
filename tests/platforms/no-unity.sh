# Everything, with each file compiled apart, so that none leans on what another includes. Unoptimised, to save time.
set -euo pipefail

./run need @program @plugins @test-libraries
cmake -S . -B build-no-unity -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=OFF -DCMAKE_BUILD_TYPE=None \
    -DNATLOCK_PLUGINS=ON -DNATLOCK_TESTS=ON -DNATLOCK_STRICT=ON
cmake --build build-no-unity --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
