"""The build backend (PEP 517): a wheel is the package with the command in it. It needs Go, and no Python package.

A release has built the command already, and runs: python espalier_build.py GOOS_GOARCH BINARY DIRECTORY
"""

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
REPOSITORY = PROJECT.parent.parent
VERSION = re.findall(r'__version__ = "(.*)"', (PROJECT / "espalier" / "__init__.py").read_text(encoding="utf-8"))[0]
NAME = f"espalier-{VERSION}"

# The binary is static, so it suits any C library. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux_amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux_arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin_amd64": "macosx_12_0_x86_64",
    "darwin_arm64": "macosx_12_0_arm64",
    "windows_amd64": "win_amd64",
    "windows_arm64": "win_arm64",
}
# The binary holds the models, so their licences and credits go with it. A release writes THIRD_PARTY_NOTICES.
LICENCES = ["LICENSE", "THIRD_PARTY_NOTICES", "english/README.md", "english/WORDNET-LICENSE"]
LICENCES += ["languages/**/README.md", "languages/NOTICES"]

METADATA = f"""\
Metadata-Version: 2.1
Name: espalier
Version: {VERSION}
Summary: A fast dependency parser: words, lemmas, tags and Universal Dependencies trees
License: MIT for the code; each model has its own, which the licenses folder gives
Classifier: Topic :: Text Processing :: Linguistic
Classifier: Typing :: Typed
Requires-Python: >=3.11
Provides-Extra: tables
Requires-Dist: pyarrow>=14; extra == "tables"
Provides-Extra: decode
Requires-Dist: numpy; extra == "decode"
Provides-Extra: spacy
Requires-Dist: spacy>=3.7; extra == "spacy"
Description-Content-Type: text/markdown

{(PROJECT / "README.md").read_text(encoding="utf-8")}"""

ENTRY_POINTS = """\
[console_scripts]
espalier = espalier.__main__:main

[spacy_factories]
espalier = espalier.spacy:make
"""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    if not shutil.which("go"):
        sys.exit("building espalier from its source needs Go on the PATH: see go.dev/dl, or install a release's wheel")
    with tempfile.TemporaryDirectory() as scratch:
        binary = Path(scratch) / ("espalier.exe" if sys.platform == "win32" else "espalier")
        command = ["go", "build", "-trimpath", "-ldflags", "-s -w", "-o", str(binary), "./cmd/espalier"]
        subprocess.run(command, cwd=REPOSITORY, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
        # pip unpacks this wheel at once, and most of it is weights that hardly compress.
        platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
        return write_wheel(Path(wheel_directory), binary, platform, zipfile.ZIP_STORED)


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Without this, an installer may build the wheel once more to read its metadata."""
    folder = Path(metadata_directory) / f"{NAME}.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text(METADATA, encoding="utf-8")
    (folder / "entry_points.txt").write_text(ENTRY_POINTS, encoding="utf-8")
    return folder.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Pack the last commit of the whole repository, since the command is built from it."""
    archive = Path(sdist_directory).resolve() / f"{NAME}.tar.gz"
    command = ["git", "archive", f"--prefix={NAME}/", f"--add-virtual-file={NAME}/PKG-INFO:{METADATA}"]
    subprocess.run([*command, "-o", archive, "HEAD"], cwd=REPOSITORY, check=True)
    return archive.name


def write_wheel(directory: Path, binary: Path, platform: str, compression: int) -> str:
    info, command = f"{NAME}.dist-info", f"espalier/bin/espalier{'.exe' if platform.startswith('win') else ''}"
    sources = [*sorted(PROJECT.glob("espalier/*.py")), PROJECT / "espalier" / "py.typed"]
    files = {path.relative_to(PROJECT).as_posix(): path.read_bytes() for path in sources}
    files[command] = binary.read_bytes()
    for pattern in LICENCES:
        for path in sorted(REPOSITORY.glob(pattern)):
            files[f"{info}/licenses/{path.relative_to(REPOSITORY).as_posix()}"] = path.read_bytes()
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: espalier\nRoot-Is-Purelib: false\n{tags}".encode()
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    record = [f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    wheel = directory / f"{NAME}-py3-none-{platform}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == command else 0o100644) << 16
            archive.writestr(entry, content, compression)
    return wheel.name


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    target, built, out = sys.argv[1:]
    # WebAssembly has no processes for the package to start.
    if target != "wasip1_wasm":
        print(write_wheel(Path(out), Path(built), PLATFORMS[target], zipfile.ZIP_DEFLATED))
