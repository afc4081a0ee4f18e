#!/usr/bin/env bash
# pip's installs, from a wheel and from a Git URL, each in a fresh environment outside the sources.
# shellcheck source=../cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

# The sources are those of a source distribution, which shows that it is complete.
(cd "$tests/.." && PYTHONPATH=python /usr/bin/python3 -B -c "import build_backend; build_backend.build_sdist('$scratch')")
mkdir origin
tar -xf afekit-*.tar.gz -C origin --strip-components 1 --no-same-owner
git -C origin init --quiet
git -C origin add .
git -C origin -c user.name=test -c user.email= commit --quiet --no-gpg-sign --message sources

# The results do not depend on optimization, which takes most of a build's time.
export CMAKE_ARGS=-DCMAKE_BUILD_TYPE=None PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_INDEX=1

# works_from SOURCE: NumPy and pytest are the system's.
works_from() {
    rm -rf environment
    /usr/bin/python3 -m venv --system-site-packages environment
    environment/bin/pip install --quiet --ignore-installed --no-deps "$1"
    environment/bin/python -c "import afekit; assert '/environment/' in afekit.__file__"
    PATH=$PWD/environment/bin:$PATH python -B -m pytest -q -p no:cacheprovider --basetemp "$PWD/pytest" \
        "$tests/python/test_as_program.py"
}

works_from "git+file://$PWD/origin"
environment/bin/pip wheel --quiet --no-deps ./origin
works_from ./afekit-*-py3-none-linux_*.whl

# A library that is missing is named by its package, in a build and at import.
mkdir few
for module in libpng libpng16 libjpeg zlib; do cp "$(pkg-config --variable=pcfiledir $module)/$module.pc" few; done
PKG_CONFIG_LIBDIR=$PWD/few exits 1 environment/bin/pip install ./origin
grep -q 'sudo apt install libisal-dev libinih-dev' stderr
sed -i 's/libisal\.so\../libisal.so.X/' environment/lib/*/site-packages/afekit/libafekit-tools.so.1
exits 1 environment/bin/python -c 'import afekit'
grep -q 'ImportError: .*install the package libisal-dev' stderr
