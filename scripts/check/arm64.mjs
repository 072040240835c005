// Cross-builds the kernels for linux-arm64, and holds the NEON ones to their portable twins under qemu-user.
import { run } from '../setup/steps.mjs';
import { installSystemPackages } from '../setup/system-packages.mjs';

installSystemPackages(['arm64']);
const definitions = ['-DCMAKE_BUILD_TYPE=Release', '-DPIXMILL_KERNELS_ONLY=ON', '-DPIXMILL_WERROR=ON'];
run('cmake', ['-B', 'build-arm64', '-G', 'Ninja', '--toolchain', 'cmake/linux-arm64.cmake', ...definitions]);
run('cmake', ['--build', 'build-arm64', '--target', 'kernel_tests']);
run('qemu-aarch64', ['-L', '/usr/aarch64-linux-gnu', 'build-arm64/Release/kernel_tests']);
