#!/bin/sh
PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install "${AUTOGRADER:-/autograder}"/source/kamin-*.whl
