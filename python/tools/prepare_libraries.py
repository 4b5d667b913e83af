"""Makes conda-forge's libraries fit for a wheel. scripts/build-wheel runs it.

Usage: prepare_libraries.py LIBRARIES TOOLS LICENSES
"""

import json
import shutil
import struct
import sys
from pathlib import Path

# Of the tools, these end up in a wheel too.
RUNTIMES = {"libgomp", "libstdcxx"}


def elf_hash(name: bytes) -> bytes:
    """By this the loader knows a symbol version. It is that of the System V ABI."""
    value = 0
    for byte in name:
        value = (value << 4) + byte
        value = (value ^ (value >> 24 & 0xF0)) & 0x0FFF_FFFF
    return struct.pack("<I", value)


def lower_runtime(library: Path) -> None:
    """Lets date's tz library load on the C++ runtime of manylinux_2_28.

    It needs one newer function, which throws a kind of bad_alloc. That gives way to the old
    function that throws bad_alloc itself. auditwheel checks that nothing newer is left.
    """
    new, old = b"GLIBCXX_3.4.29", b"GLIBCXX_3.4"
    code = library.read_bytes()
    for before, after in (
        (b"_ZSt28__throw_bad_array_new_lengthv", b"_ZSt17__throw_bad_allocv"),
        (new, old),
        (elf_hash(new), elf_hash(old)),
    ):
        code = code.replace(before, after.ljust(len(before), b"\0"))
    # The file may be a link into micromamba's cache, which must stay as it is.
    library.unlink()
    library.write_bytes(code)


def copy_licenses(environment: Path, folder: Path, names: set[str] | None = None) -> None:
    for record in (environment / "conda-meta").glob("*.json"):
        package = json.loads(record.read_text(encoding="utf-8"))
        if names is not None and package["name"] not in names:
            continue
        own = folder / package["name"]
        own.mkdir(parents=True)
        about = f"{package['name']} {package['version']}, under the licence {package['license']}\n"
        (own / "ABOUT").write_text(about, encoding="utf-8")
        if (texts := Path(package["extracted_package_dir"]) / "info/licenses").is_dir():
            shutil.copytree(texts, own, dirs_exist_ok=True)


if __name__ == "__main__":
    libraries, tools, licenses = map(Path, sys.argv[1:])
    lower_runtime((libraries / "lib/libdate-tz.so").resolve())
    shutil.rmtree(licenses, ignore_errors=True)
    copy_licenses(libraries, licenses)
    copy_licenses(tools, licenses, RUNTIMES)
